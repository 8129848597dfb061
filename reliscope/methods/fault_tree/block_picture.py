"""A block diagram drawn from left to right, with each block shaded by its importance."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from engine.fault_tree import FaultTreeResult
from engine.fault_tree.blocks import Blocks
from reliscope.methods.fault_tree import picture, symbols
from reliscope.methods.fault_tree.picture import Point
from reliscope.views import charts
from reliscope.views.parts import Edge, Graph, Node

MOST_BLOCKS, _MOST_PLACES = 200, 1500
TOO_LARGE = f"The block diagram is drawn for up to {MOST_BLOCKS} blocks with links that fit a page. Its tree is drawn."
_COLUMN, _ROW, _MARGIN = 166, 92, 30
_HALF = symbols.WIDTH / 2
_PAGE_WIDTH, _SMALLEST_SCALE, _TALLEST = 900, 0.55, 900
_START, _END = 0, 1

# A block by its name, the start or the end, or a place where a long link passes a column.
_Place = str | int | tuple[str | int, int]


@dataclass(frozen=True)
class _Layout:
    centres: dict[_Place, Point]
    links: list[tuple[_Place, _Place]]

    @property
    def size(self) -> Point:
        xs, ys = zip(*self.centres.values(), strict=True)
        return max(xs) - min(xs) + 2 * _MARGIN + 40, max(ys) - min(ys) + symbols.BLOCK_HEIGHT + 2 * _MARGIN

    def lines(self) -> Iterator[tuple[Point, Point, bool]]:
        """Each stretch of a link, and whether it ends in an arrow."""
        for place, (x, y) in self.centres.items():
            if isinstance(place, tuple):
                yield (x - _HALF, y), (x + _HALF, y), False
        for source, target in self.links:
            (x, y), (to_x, to_y) = self.centres[source], self.centres[target]
            start, end = x + (6 if source == _START else _HALF), to_x - (6 if target == _END else _HALF)
            yield (start, y), (end, to_y), not isinstance(target, tuple)


def graph(result: FaultTreeResult, blocks: Blocks) -> Graph | None:
    if (layout := _lay_out(blocks)) is None:
        return None
    nodes = [
        picture.image_node(f"block {number}", drawing, centre, symbols.BLOCK_HEIGHT)
        for number, (drawing, centre) in enumerate(_drawings(result, blocks, layout))
    ]
    corners: dict[Point, str] = {}
    edges = []
    for start, end, has_arrow in layout.lines():
        keys = [corners.setdefault(point, f"corner {len(corners)}") for point in (start, end)]
        arrows = {"to": {"enabled": True, "scaleFactor": 0.5}} if has_arrow else ""
        edges.append(
            Edge(keys[0], keys[1], style={"color": charts.GREY, "width": 1.4, "arrows": arrows, "chosen": False})
        )
    nodes += [Node(key, "", {**picture.UNSEEN, "x": x, "y": y}) for (x, y), key in corners.items()]
    width, height = layout.size
    scale = min(1, _PAGE_WIDTH / width, _TALLEST / height)
    is_small = scale < _SMALLEST_SCALE
    options = {"interaction": {"zoomView": is_small, "dragNodes": False, "dragView": is_small}}
    legend = _legend(result, blocks) + (" Scroll to zoom in, and drag to move." if is_small else "")
    return Graph(
        "The block diagram", tuple(nodes), tuple(edges), max(round(1.1 * height * scale), 200), options, legend
    )


def svg(result: FaultTreeResult, blocks: Blocks) -> str:
    layout = _lay_out(blocks) or _Layout({_START: (0, 0)}, [])
    width, height = layout.size
    parts = ['<marker id="a" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto">']
    parts.append(f'<path d="M0 0L8 4L0 8Z" fill="{charts.GREY}"/></marker>')
    for (x, y), (to_x, to_y), has_arrow in layout.lines():
        arrow = ' marker-end="url(#a)"' if has_arrow else ""
        parts.append(f'<path d="M{x:g} {y:g}L{to_x:g} {to_y:g}" stroke="{charts.GREY}" stroke-width="1.4"{arrow}/>')
    for drawing, (x, y) in _drawings(result, blocks, layout):
        parts.append(f'<g transform="translate({x - _HALF:g} {y - symbols.BLOCK_HEIGHT / 2:g})">{drawing}</g>')
    left, top = (min(values) for values in zip(*layout.centres.values(), strict=True))
    shift = f"translate({_MARGIN + 20 - left:g} {_MARGIN + symbols.BLOCK_HEIGHT / 2 - top:g})"
    body = f'<rect width="100%" height="100%" fill="white"/><g transform="{shift}">{"".join(parts)}</g>'
    return symbols.document(body, width, height)


def _lay_out(blocks: Blocks) -> _Layout | None:
    """Each block stands right of all that it comes after, and near the mean height of its neighbours (Sugiyama)."""
    if len(blocks.after) > MOST_BLOCKS:
        return None
    feeds: dict[str | int, tuple[str | int, ...]] = {name: after or (_START,) for name, after in blocks.after.items()}
    feeds[_END] = blocks.ends
    column: dict[_Place, int] = {_START: 0}
    links: dict[tuple[_Place, _Place], None] = {}
    for name, sources in feeds.items():
        column[name] = 1 + max(column[source] for source in sources)
        for source in sources:
            passes = {(source, step): step for step in range(column[source] + 1, column[name])}
            column.update(passes.items())
            route: list[_Place] = [source, *passes, name]
            links |= dict.fromkeys(pairwise(route))
        if len(links) > _MOST_PLACES:
            return None
    columns, before, behind = defaultdict(list), defaultdict(list), defaultdict(list)
    for place, number in column.items():
        columns[number].append(place)
    for first, second in links:
        before[second].append(first)
        behind[first].append(second)
    height: dict[_Place, float] = {_START: 0.0}
    for neighbours in (before, behind, before):
        for number in sorted(columns, reverse=neighbours is behind)[1:]:
            wishes = {place: fmean(height[each] for each in neighbours[place]) for place in columns[number]}
            columns[number].sort(key=wishes.__getitem__)
            height |= _spread({place: wishes[place] for place in columns[number]})
    inset: dict[_Place, float] = {_START: 0.3, _END: -0.3}
    return _Layout({p: ((column[p] + inset.get(p, 0)) * _COLUMN, height[p] * _ROW) for p in column}, list(links))


def _spread(wishes: dict[_Place, float]) -> dict[_Place, float]:
    """Heights in this order, far enough apart, and on average as wished. A passing link needs less room."""
    heights, edge = {}, -float("inf")
    for place, wish in wishes.items():
        half = 0.2 if isinstance(place, tuple) else 0.5
        heights[place] = max(wish, edge + half)
        edge = heights[place] + half
    shift = fmean(heights.values()) - fmean(wishes.values())
    return {place: value - shift for place, value in heights.items()}


def _drawings(result: FaultTreeResult, blocks: Blocks, layout: _Layout) -> Iterator[tuple[str, Point]]:
    weights = picture.Weights(result)
    for place, centre in layout.centres.items():
        if isinstance(place, str):
            mark, shade = weights.of(place)
            value = " · ".join(filter(None, (picture.value_text(result, place), mark)))
            needs = f"needs {blocks.needed[place]} of {len(blocks.after[place])}" if blocks.needed[place] > 1 else ""
            yield symbols.block(symbols.Card(place, value, "block", needs, shade)), centre
        elif isinstance(place, int):
            end = "End" if len(blocks.ends) == 1 else "End: all" if blocks.needs_all_ends else "End: any"
            yield symbols.terminal("Start" if place == _START else end), centre


def _legend(result: FaultTreeResult, blocks: Blocks) -> str:
    way = "to every last block" if blocks.needs_all_ends and len(blocks.ends) > 1 else "to the end"
    shading = (
        "A block shows its own chance of failing. Its percentage and shade show how far the system's would fall if it "
        "never failed."
        if result.probability and not result.is_truncated
        else "The darker a block is, the fewer others have to fail with it."
    )
    return f"The system works while a way through working blocks leads from the start {way}. {shading}"
