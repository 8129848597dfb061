"""Which part of a fault tree is shown, and where each of its boxes stands."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from engine.fault_tree import FaultTreeResult


@dataclass(frozen=True)
class LayoutLimits:
    columns: float
    levels: int
    boxes: int


SCREEN = LayoutLimits(columns=9, levels=6, boxes=60)
POSTER = LayoutLimits(columns=math.inf, levels=60, boxes=2000)


@dataclass(eq=False)
class Box:
    """One appearance of an element. A shared one appears under each gate that uses it."""

    name: str
    level: int
    parent: "Box | None" = None
    left_out: int = 0
    """If above 0, the box stands for this many more inputs of the gate `name`."""
    inputs: list["Box"] = field(default_factory=list)
    column: float = 0.0

    def walk(self) -> Iterator["Box"]:
        yield self
        for box in self.inputs:
            yield from box.walk()


def lay_out(
    result: FaultTreeResult, focus: str, path: Collection[str] = (), page: int = 0, room: LayoutLimits = SCREEN
) -> list[Box]:
    """The boxes under `focus`, as many as fit. `path` is shown first, and `page` turns through a wide gate's inputs."""
    boxes = _opened(result, focus, path, page, room, only_path=False)
    opened = {box.name for box in boxes if box.inputs}
    if focus in path and any(
        result.tree[box.name].is_gate and box.name in path and box.name not in opened for box in boxes
    ):
        return _opened(result, focus, path, page, room, only_path=True)
    return boxes


def side_by_side(result: FaultTreeResult, roots: Sequence[str], room: LayoutLimits = SCREEN) -> list[Box]:
    """Gates that stand outside the tree, each with its inputs, in as many rows as they need."""
    boxes: list[Box] = []
    left, level = 0.0, 0
    for root in roots:
        own = lay_out(result, root, room=replace(room, levels=2))
        first, last = min(box.column for box in own), max(box.column for box in own)
        if left and left + last - first + 1 > room.columns:
            left, level = 0.0, level + 2
        for box in own:
            box.column, box.level = box.column - first + left, box.level + level
        boxes += own
        left += last - first + 1.4
    return boxes


def _opened(
    result: FaultTreeResult, focus: str, path: Collection[str], page: int, room: LayoutLimits, only_path: bool
) -> list[Box]:
    """Opens gates while there is room: those on the path, then level by level, the likeliest first."""
    tree, root, chances = result.tree, Box(focus, 0), result.element_probabilities
    waiting, opened, count = [root], set(), 1
    while waiting:
        box = min(waiting, key=lambda each: (each.name not in path, each.level, -chances.get(each.name, (0,))[0]))
        waiting.remove(box)
        if box.left_out or box.name in opened or box.level + 1 >= room.levels or (only_path and box.name not in path):
            continue
        names = tree[box.name].inputs
        shown = _shown_inputs(names, path, page if box is root else 0, min(room.columns, room.boxes - 1), only_path)
        box.inputs = [Box(name, box.level + 1, box) for name in shown]
        if len(shown) < len(names):
            box.inputs.append(Box(box.name, box.level + 1, box, left_out=len(names) - len(shown)))
        if box is not root and (count + len(box.inputs) > room.boxes or _is_too_wide(root, room)):
            box.inputs = []
            continue
        opened.add(box.name)
        count += len(box.inputs)
        waiting += [each for each in box.inputs if tree[each.name].is_gate]
    _place(root)
    boxes = list(root.walk())
    for box in boxes:
        box.column += box.parent.column if box.parent else 0
    return boxes


def _shown_inputs(names: tuple[str, ...], path: Collection[str], page: int, most: float, only_path: bool) -> list[str]:
    on_path = [name for name in names if name in path]
    wanted = on_path if only_path and len(names) > len(on_path) + 1 else list(names)
    if len(wanted) + (len(wanted) < len(names)) <= most:
        return wanted
    size = int(most) - 1
    start = page % math.ceil(len(wanted) / size) * size
    return sorted(wanted, key=lambda name: name not in path)[start : start + size]


def _is_too_wide(root: Box, room: LayoutLimits) -> bool:
    if math.isinf(room.columns):
        return False
    outline = _place(root)
    return max(right for _, right in outline) - min(left for left, _ in outline) + 1 > room.columns


def _place(box: Box) -> list[tuple[float, float]]:
    """Packs the inputs as closely as their outlines allow, relative to `box`. Returns its outline, level by level."""
    outline: list[tuple[float, float]] = []
    for each in box.inputs:
        own = _place(each)
        each.column = max((right + 1 - left for (_, right), (left, _) in zip(outline, own, strict=False)), default=0)
        own = [(left + each.column, right + each.column) for left, right in own]
        joined = [(left, right) for (left, _), (_, right) in zip(outline, own, strict=False)]
        outline = joined + outline[len(joined) :] + own[len(joined) :]
    middle = box.inputs[-1].column / 2 if box.inputs else 0
    for each in box.inputs:
        each.column -= middle
    return [(0.0, 0.0), *((left - middle, right - middle) for left, right in outline)]
