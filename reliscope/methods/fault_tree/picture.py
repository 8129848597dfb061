"""The fault tree drawn from the top down: as a graph for the page, and as SVG and DOT."""

import base64
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from decimal import ROUND_CEILING
from itertools import pairwise

from engine.fault_tree import FaultTreeResult
from engine.fault_tree.tables import DYNAMIC_TYPES
from engine.fault_tree.tree import Element, subtree
from reliscope.methods.fault_tree import dot, symbols
from reliscope.methods.fault_tree.layout import POSTER, Box, lay_out, side_by_side
from reliscope.methods.fault_tree.symbols import Card
from reliscope.methods.fault_tree.wording import in_quotes, rounded
from reliscope.views import charts, formats
from reliscope.views.parts import Edge, Graph, Node

_COLUMN, _LEVEL, _MARGIN = 118, 134, 12
_PAGE_WIDTH = 900
_CLEAR = "rgba(0,0,0,0)"
UNSEEN = {"shape": "dot", "size": 0.1, "borderWidth": 0, "color": _CLEAR}
MOST_RULES = 12
_DOT_SHAPES = {"event": "ellipse", "house": "house"}
_DYNAMIC_GATES = {
    "pand": "PAND needs all of its inputs, in order from the left.",
    "por": "POR needs its left input, no later than any other.",
    "spare": "SPARE starts on its left input, takes the next free one when that fails, and occurs when none is left.",
    "fdep": "FDEP: its left input makes the others occur at once.",
    "seq": "SEQ: an input cannot occur before those to its left.",
}

Point = tuple[float, float]


def graph(result: FaultTreeResult, boxes: Sequence[Box] = (), path: Collection[str] = ()) -> Graph:
    """By default the top levels. A box's node has its place in `boxes` as its key."""
    boxes = boxes or lay_out(result, result.top, path)
    cards = enumerate(zip(boxes, _cards(result, boxes, path), strict=True))
    nodes = [
        image_node(str(index), symbols.drawing(card), _centre(box), symbols.HEIGHT) for index, (box, card) in cards
    ]
    # vis-network has no elbows, so each corner of a connector is an unseen node.
    corners: dict[Point, str] = {}
    edges = []
    for points, is_lit in _connectors(boxes, path):
        keys = [corners.setdefault(point, f"corner {len(corners)}") for point in points]
        line = {"color": symbols.PATH_COLOUR if is_lit else charts.GREY, "width": 3.5 if is_lit else 1.4}
        edges += [Edge(a, b, style={**line, "arrows": "", "chosen": False}) for a, b in pairwise(keys) if a != b]
    nodes += [Node(key, "", {**UNSEEN, "x": x, "y": y}) for (x, y), key in corners.items()]
    _, width, height = _extent(boxes)
    options = {"interaction": {"zoomView": False, "dragNodes": False, "dragView": False}}
    title = f"What causes {in_quotes(boxes[0].name, 60)}"
    scaled = round(1.1 * height * min(1, _PAGE_WIDTH / width))
    return Graph(title, tuple(nodes), tuple(edges), scaled, options, _legend(result, boxes))


def rules_graph(result: FaultTreeResult) -> Graph:
    """The gates that stand outside the tree."""
    drawn = graph(result, side_by_side(result, result.rules[:MOST_RULES]))
    more = f" These are the first {MOST_RULES} of {len(result.rules):,}." if len(result.rules) > MOST_RULES else ""
    return replace(drawn, title="Rules outside the tree", caption=_on_the_gates(result, result.rules) + more)


def image_node(key: str, drawing: str, centre: Point, height: float) -> Node:
    image = symbols.document(drawing, symbols.WIDTH, height)
    style = {
        **dict(zip("xy", centre, strict=True)),
        "shape": "image",
        "image": f"data:image/svg+xml;base64,{base64.b64encode(image.encode()).decode()}",
        "shapeProperties": {"useImageSize": True, "useBorderWithImage": True, "interpolation": False},
        "color": {"border": _CLEAR, "background": _CLEAR, "highlight": {"border": charts.BLUE, "background": _CLEAR}},
        "borderWidthSelected": 3,
    }
    return Node(key, "", style)


class Weights:
    """How much each event matters: its criticality or, without that, how few others it needs."""

    def __init__(self, result: FaultTreeResult) -> None:
        self._result, self._has_shares = result, bool(result.probability) and not result.is_truncated
        weights = result.criticalities if self._has_shares else 1 / result.events["smallest_order"]
        self._weights = weights.fillna(0.0)
        self._heaviest = max(self._weights.max(), 1e-300)

    def of(self, name: str) -> tuple[str, float]:
        """A mark and a shade. A member of a group shows the weightier of its own failure and a common cause."""
        weights = [self._weights[cause] for cause in self._result.causes.of(name) if cause in self._weights.index]
        weight = max(weights, default=0.0)
        mark = "" if not self._has_shares or not weights else "<1%" if 0 < abs(weight) < 0.01 else f"{weight:.0%}"
        return mark, math.sqrt(max(weight, 0) / self._heaviest)


def svg(result: FaultTreeResult, focus: str | None = None, path: Collection[str] = ()) -> str:
    """Everything under `focus`, on a sheet as wide as it takes."""
    boxes = lay_out(result, focus or result.top, path, room=POSTER)
    if focus in (None, result.top):
        beside, below = side_by_side(result, result.rules[: POSTER.boxes // 10]), max(box.level for box in boxes) + 1
        for box in beside:
            box.level, box.column = box.level + below, box.column + min(each.column for each in boxes)
        boxes += beside
    left, width, height = _extent(boxes)
    parts = []
    for points, is_lit in _connectors(boxes, path):
        line = f'stroke="{symbols.PATH_COLOUR if is_lit else charts.GREY}" stroke-width="{3.5 if is_lit else 1.4}"'
        parts.append(f'<polyline points="{" ".join(f"{x:g},{y:g}" for x, y in points)}" fill="none" {line}/>')
    for box, card in zip(boxes, _cards(result, boxes, path), strict=True):
        x, y = _centre(box)
        place = f"translate({x - symbols.WIDTH / 2:g} {y - symbols.HEIGHT / 2:g})"
        parts.append(f'<g transform="{place}"><title>{symbols.escaped(card.name)}</title>{symbols.drawing(card)}</g>')
    shift = f"translate({-left:g} {symbols.HEIGHT / 2 + _MARGIN:g})"
    body = f'<rect width="100%" height="100%" fill="white"/><g transform="{shift}">{"".join(parts)}</g>'
    return symbols.document(body, width, height)


def tree_dot(result: FaultTreeResult) -> str:
    """The whole tree for Graphviz, with each shared element once."""
    elements = [result.tree[name] for name in result.parents]
    nodes = {
        each.name: {
            "label": "\n".join(filter(None, (each.name, gate_mark(each), value_text(result, each.name)))),
            "shape": _DOT_SHAPES.get(each.type, "box"),
        }
        for each in elements
    }
    edges = [
        (each.name, name, {"arrowhead": "none", **({"label": str(place)} if each.type in DYNAMIC_TYPES else {})})
        for each in elements
        for place, name in enumerate(each.inputs, 1)
    ]
    return dot.digraph(nodes, edges)


def gate_mark(element: Element) -> str:
    if element.type == "house":
        return "on" if element.is_on else "off"
    if element.type == "atleast":
        return f"{element.k}/{len(element.inputs)}"
    return element.type.upper() if element.is_gate else ""


def value_text(result: FaultTreeResult, name: str) -> str:
    element = result.tree[name]
    if element.type == "house":
        return ""
    if element.type == "event" and element.law is None:
        return "no value yet"
    if name in result.element_probabilities:
        is_bound = result.bounds and (name == result.top or not result.is_truncated) and _is_bounded(result, name)
        chances = result.element_probabilities[name]
        return f"≤ {rounded(chances[0], ROUND_CEILING)}" if is_bound else formats.probability(*chances)
    if element.type == "event" and name not in result.static_tree:
        # Its chance depends on the order of failures.
        return f"{formats.rate(element.law.failure_rate if element.law else None)}/h"
    is_plain_event = element.type == "event" and not element.ccf_group and name in result.events.index
    return formats.probability(result.events.at[name, "probability"]) if is_plain_event else ""


def _is_bounded(result: FaultTreeResult, name: str) -> bool:
    modules = (result.modules.get(each) for each in subtree(result.static_tree, name))
    return result.is_truncated or any(module and module.depends_on_order for module in modules)


def _cards(result: FaultTreeResult, boxes: Sequence[Box], path: Collection[str]) -> Iterator[Card]:
    weights = Weights(result)
    dependents = {
        name for rule in result.rules if result.tree[rule].type == "fdep" for name in result.tree[rule].inputs[1:]
    }
    for box in boxes:
        element, is_lit = result.tree[box.name], _is_lit(box, path)
        value = value_text(result, box.name)
        if box.left_out:
            yield Card(formats.counted(box.left_out, "more input"), "", "transfer", "…")
        elif element.is_gate and not box.inputs:
            yield Card(box.name, value, "transfer", f"+{len(element.inputs)}", is_on_path=is_lit)
        elif element.type == "event":
            tags = ["CCF"] * bool(element.ccf_group) + ["FDEP"] * (box.name in dependents)
            yield Card(box.name, " · ".join([value, *tags]), "event", *weights.of(box.name), is_lit)
        else:
            yield Card(box.name, value, element.type, gate_mark(element), is_on_path=is_lit, is_open=element.is_gate)


def _is_lit(box: Box, path: Collection[str]) -> bool:
    return box.name in path and not box.left_out and (box.parent is None or _is_lit(box.parent, path))


def _centre(box: Box) -> Point:
    return box.column * _COLUMN, box.level * _LEVEL


def _connectors(boxes: Sequence[Box], path: Collection[str]) -> list[tuple[list[Point], bool]]:
    """From each gate down, across and down to its input. Lit ones come last, so that they lie on top."""
    lines = []
    for box in boxes:
        if box.parent:
            (from_x, from_y), (x, y) = _centre(box.parent), _centre(box)
            start, middle, end = from_y + symbols.HEIGHT / 2 - 1, (from_y + y) / 2, y - symbols.HEIGHT / 2 + 2
            lines.append(([(from_x, start), (from_x, middle), (x, middle), (x, end)], _is_lit(box, path)))
    return sorted(lines, key=lambda line: line[1])


def _extent(boxes: Sequence[Box]) -> tuple[float, float, float]:
    """The left edge, the width and the height."""
    xs, ys = zip(*map(_centre, boxes), strict=True)
    left = min(xs) - symbols.WIDTH / 2 - _MARGIN
    return left, max(xs) + symbols.WIDTH / 2 + _MARGIN - left, max(ys) + symbols.HEIGHT + 2 * _MARGIN


def _legend(result: FaultTreeResult, boxes: Sequence[Box]) -> str:
    elements = [result.tree[box.name] for box in boxes]
    shading = (
        "Its percentage and shade show how far the top event's chance would fall if it never occurred."
        if result.probability and not result.is_truncated
        else "The darker it is, the fewer others it needs to cause the top event."
    )
    sentences = {
        f"A circle is an event. {shading}": any(element.type == "event" for element in elements),
        "OR occurs if any input does.": any(element.type == "or" for element in elements),
        "AND needs all of its inputs.": any(element.type == "and" for element in elements),
        "2/3 needs at least two of three.": any(element.type == "atleast" for element in elements),
        "XOR needs an odd number of them.": any(element.type == "xor" for element in elements),
        "A small ring inverts a gate.": any(element.type in ("not", "nand", "nor") for element in elements),
        _on_the_gates(result, [box.name for box in boxes]): True,
        "A house is a switch.": any(element.type == "house" for element in elements),
        "CCF marks an event that shares a common cause.": any(element.ccf_group for element in elements),
        "A triangle has more below it.": any(result.tree[box.name].is_gate and not box.inputs for box in boxes),
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies and sentence)


def _on_the_gates(result: FaultTreeResult, names: Sequence[str]) -> str:
    kinds = {result.tree[name].type for name in names}
    return " ".join(sentence for kind, sentence in _DYNAMIC_GATES.items() if kind in kinds)
