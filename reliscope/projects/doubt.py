"""Which uncertain input decides whether a target is met."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import fields, is_dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from engine.evidence import Deviate, WeightedSum
from engine.links import Distribution, LinkedValue
from engine.numeric import Floats, Mask
from reliscope.views.charts import described, shortened


def deciding_input(is_met: Mask, own: Iterable[Distribution], linked: Iterable[LinkedValue]) -> str:
    """The input whose samples correlate most with `is_met`, sample by sample. Links are followed to their source."""
    inputs: dict[str, dict[Any, None]] = defaultdict(dict)
    for label, source in (pair for each in own for pair in _sources(each)):
        inputs[label][source] = None
    for value in (value for value in linked if value.distribution):
        for label, source in list(_sources(value.distribution)) or [(shortened(value.origin, 80), value.distribution)]:
            inputs[label][source] = None
    centred = (is_met - is_met.mean()).astype(np.float32)
    strength = {label: max(abs(float(_scores(s) @ centred)) for s in sources) for label, sources in inputs.items()}
    return max(sorted(strength), key=strength.__getitem__, default="")


def _sources(part: object) -> Iterator[tuple[str, Any]]:
    """The tools and events behind a distribution, by label."""
    first = part.deviates[0] if isinstance(part, WeightedSum) and part.deviates else part
    if isinstance(first, Deviate):
        yield f"{first.name[0]} {described(first.name[1], getattr(part, 'description', ''))}", part
    elif is_dataclass(part) and hasattr(part, "samples"):
        for each in fields(part):
            yield from _sources(getattr(part, each.name))


@lru_cache(maxsize=128)
def _scores(source: Any) -> Floats:
    """The logarithms of its samples, with mean 0 and variance 1, so that a long tail does not decide."""
    logs = np.log(np.maximum(source.samples(), np.finfo(float).tiny))
    return ((logs - logs.mean()) / (logs.std() or 1.0)).astype(np.float32)
