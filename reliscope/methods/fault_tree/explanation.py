TEXT = r"""
A **fault tree** starts from the worst outcome, the **top event**, and breaks it down through **gates** into basic
**events**. A **minimal cut set** is a combination of events that causes the top event and has none to spare; its
**order** is the number of its events.

The tree is turned into a binary decision diagram, which gives the probability $Q$ exactly. Multiplying gate by gate
would be wrong wherever an event is shared, and adding up the cut sets would only be an upper bound.

| Quantity | Formula |
| --- | --- |
| Event with a failure rate | $q = 1 - e^{-\lambda t}$; if it is tested, $t$ counts from the last test |
| Repairable event | $q = \frac{\lambda}{\lambda + \mu}\left(1 - e^{-(\lambda + \mu) t}\right)$ |
| Weibull event | $q = 1 - e^{-(t/\text{scale})^{\text{shape}}}$ |
| Common cause | A share $\beta$ of the rate or probability strikes the whole group; each member keeps $1 - \beta$ |
| Birnbaum | $G = Q(q{=}1) - Q(q{=}0)$ |
| Criticality | $G\,q / Q$ |
| Fussell–Vesely | $P(\text{a minimal cut set with the event occurs}) / Q$ |
| RAW and RRW | $Q(q{=}1)/Q$ and $Q/Q(q{=}0)$ |
| Failure intensity | $\sum G_i w_i$, with $w$ the event's failure density |
| Reliability, failure rate, MTTF | $R = 1 - Q$, $\;\text{intensity}/R$, $\;\int_0^\infty R\,dt$ |
| Allocation | With $x$ minimal cut sets and an accepted $P$, an event gets $(P/x)^{1/i}$, where $i$ is the order of its smallest set |

**Order and spares.** Where the order of failures matters, the smallest independent part of the tree around those gates
becomes a Markov chain, and joins the diagram as one event. Such a **dynamic module** needs constant rates and no
repair. A waiting spare fails at its rate times its dormancy. Failures in one instant count as in order; where taking
them one by one would change the answer, both bounds are given.

**Block diagrams** are turned into a fault tree, so bridges and shared blocks are exact.

**Bounds.** If the diagram passes its limit, its least likely paths are cut short, once towards failure and once away
from it. That gives a proven upper and lower bound. A target is met only if the upper bound meets it.

**Assumptions.** Events are independent unless a CCF group or a dynamic gate ties them. Each repairable event has a repair crew of its own. With repair or tests, $Q$ is the chance of being down at
that moment, not of having been down before; the MTTF of such a system needs a Markov model. With negation, a cut set
lists only the events that must occur.

**The allocation is cautious.** It gives every cut set the same share, so meeting every limit is enough to meet the
target, but not necessary.

**Source.** M. P. Cristescu, L. Ciovică and L. Ciovică, *Integrated methodology for software reliability analysis*.
The example Six modules gives its cut sets and its allocation.
"""
