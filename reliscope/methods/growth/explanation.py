"""How the failure history is calculated."""

TEXT = r"""
**What counts.** Stories, tasks, planned maintenance, duplicates and rejected reports are not failures. The window runs
from the start of the first failure's day to the last row, unless you set it. Quiet time at its end is evidence.

**Assumptions.** Every failure was reported, and the system is tested, fixed and used as it was in the window.

**Trend.** Laplace's statistic compares the mean time of the $n$ failures with the middle of the window $T$:
$(\bar t - T/2)\,/\,(T/\sqrt{12n})$. Below −1.96 the record is improving, and above 1.96 worsening. With fewer than five
failures there is no trend, and the rate is $(n + \tfrac12)/T$.

**Models.** Each is a Poisson process whose expected failures by $t$ hours are $m(t)$, fitted by maximum likelihood.

| Model | $m(t)$ | It describes |
| --- | --- | --- |
| Constant rate | $a t$ | No change |
| Goel–Okumoto | $a(1 - e^{-bt})$ | A fixed stock of faults, all equally easy to find |
| Delayed S-shaped | $a(1 - (1 + bt)e^{-bt})$ | A slow start, while the testers learn |
| Musa–Okumoto | $a\ln(1 + bt)$ | The frequent faults are found first |
| Crow–AMSAA | $a t^b$ | Steady improvement if $b < 1$, and decline if $b > 1$ |

**Forecast.** Real failures come in bursts, and no model is quite right, so the best fit alone is too sure of itself.
The forecast mixes some 500 candidates: curves of all five models, each with no, some or much drift in its level and
burstiness. Each is weighted by how well it foresaw every next stretch of your record. That one mixture gives today's
rate, the 90% ranges, the dates, and what a link carries to another page.

**Release date.** The target is reached *at even odds* when the chance that the rate is within it passes 50%. A date is given
only for an improving record, and assumes that testing, fixing and use go on as before, with no further drift. A new release starts a new record.

**Downtime.** Availability is the share of the window in which no counted outage was on. The MTTR is the mean length of
the outages that began in the window and have ended. Both are measurements of the past, not forecasts.

**Demonstration.** A test of $\chi^2_{C}(2k + 2)/2\lambda$ hours with at most $k$ failures shows a rate of at most
$\lambda$ with confidence $C$. Fix its length before it starts, and change nothing while it runs.
"""
