"""How an answer has moved since the one before it."""

from reliscope.views.parts import Answer
from reliscope.views.verdicts import Verdict

_FIGURES_SHOWN = 2


def movement(before: Answer, after: Answer) -> list[str]:
    """The figures that the targets are about come first. Empty if nothing that is shown has moved."""
    pairs = [(old, new) for old in before.verdicts for new in after.verdicts if old.measure == new.measure]
    moves = [text for old, new in pairs for text in _of_target(old, new)]
    told = {new.today.text for _, new in pairs if new.today}
    was = {figure.label: figure.value for figure in (*before.figures, *before.confidence)}
    figures = [
        f"{figure.label} {was[figure.label]} → {figure.value}"
        for figure in (*after.figures, *after.confidence[::-1])
        if was.get(figure.label, figure.value) != figure.value and figure.value not in told
    ]
    return moves + figures[: max(_FIGURES_SHOWN - len(moves), 1)]


def _of_target(old: Verdict, new: Verdict) -> list[str]:
    moves = [f"was {old.call.value}, now {new.call.value}"] if old.call is not new.call else []
    if old.today and new.today and old.today.text != new.today.text:
        is_better = (new.today.value < old.today.value) == new.at_most
        moves.insert(0, f"{new.measure} {old.today.text} → {new.today.text} ({'better' if is_better else 'worse'})")
    return moves
