"""Where rates come from and how sure they are: test evidence, error factors, and the samples that follow."""

from engine.evidence.beliefs import SAMPLES, Belief, Blend
from engine.evidence.intervals import LEVEL, Sampled, Unsampled

__all__ = ["LEVEL", "SAMPLES", "Belief", "Blend", "Sampled", "Unsampled"]
