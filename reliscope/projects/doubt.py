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
from reliscope.views.charts import shortened


def deciding_input(is_met: Mask, own: Iterable[Distribution], linked: Iterable[LinkedValue]) -> str:
    """The input whose samples correlate most with `is_met`, sample by sample. Links are followed to their source."""
    inputs: dict[str, dict[Distribution, None]] = defaultdict(dict)
    for source in (source for each in own for source in _sources(each)):
        inputs[_label(source)][source] = None
    for value in linked:
        if value.distribution:
            sources = list(_sources(value.distribution))
            for source in sources:
                inputs[_label(source)][source] = None
            if not sources:
                inputs[shortened(value.origin, 80)][value.distribution] = None
    centred = (is_met - is_met.mean()).astype(np.float32)
    strength = {label: max(abs(float(_scores(s) @ centred)) for s in sources) for label, sources in inputs.items()}
    return max(sorted(strength), key=strength.__getitem__, default="")


def _sources(part: object) -> Iterator[Deviate | WeightedSum]:
    if isinstance(part, Deviate | WeightedSum):
        if isinstance(part, Deviate) or part.deviates:
            yield part
    elif is_dataclass(part) and hasattr(part, "samples"):
        for each in fields(part):
            yield from _sources(getattr(part, each.name))


def _label(source: Deviate | WeightedSum) -> str:
    name = source.name if isinstance(source, Deviate) else source.deviates[0].name
    return shortened(" ".join(name[:2]), 80)


@lru_cache(maxsize=128)
def _scores(source: Any) -> Floats:
    """The logarithms of its samples, with mean 0 and variance 1, so that a long tail does not decide."""
    logs = np.log(np.maximum(source.samples(), np.finfo(float).tiny))
    return ((logs - logs.mean()) / (logs.std() or 1.0)).astype(np.float32)
