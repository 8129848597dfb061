TEXT = r"""
The plan covers every page that is in use. Each set of actions is judged by those pages' own formulas, through their
links. The gains of single actions do not add up, and are never added. An action has the effect $s$:

| On | Cut | Spare | Faster repair |
| --- | --- | --- | --- |
| A tool, with $x = \lambda t$ per run | $\lambda$ becomes $(1-s)\lambda$ | A run succeeds with $e^{-x}(1 + s\,x)$ | |
| An event | Its rate or probability, times $1-s$ | As for a tool, or else $q$ becomes $q\,(1 - s + s\,q)$ | Its MTTR, times $1-s$ |
| A component | Its failure rates, times $1-s$ | One more unit, for the share $s$ of failures | Its MTTRs, times $1-s$ |

**Alternatives.** A plan takes one cut or spare for each tool, module, event or component, and one faster repair. To
offer two cuts together, add a row with their joint effect and cost.

**Links** carry a cut to every page. A tool's spare also counts for the events that are linked to the tool, but not on
the pages that have spares of their own. Copies of one program often fail on the same input, so a spare's effect is
seldom 100%.

**Redundancy's spares** are chosen together with the actions, since a better tool needs fewer. **Design readiness**
adds its to-do list, which has no price.

**Which plan.** It is the cheapest whose main figures reach every target. If the budget or the actions do not allow
that, it reaches as many as it can, and closes as much as it can of what is missing on the others. *Aim for a 90%
chance* plans again with a margin on each uncertain target.

**Proven** means that every other allowed set of actions was ruled out, by another that is no worse and no dearer, or
by a bound. If the search reaches its limit first, the page says how much better a plan could at most be.

**Without costs**, the tools are ranked by how much a perfect one would gain, and the same cut is solved for the top
one, the top two, and so on. The suggestion is the fewest tools whose rates need fall by no more than half.

**Assumptions.** Costs add up, and each action has exactly the effect given. What is uncertain today stays as uncertain
afterwards, relative to its value.
"""
