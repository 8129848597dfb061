"""A view's graph as SVG, which needs no script and prints sharply. It follows vis-network, which draws the pages'."""

import base64
import cmath
import math
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

from markupsafe import Markup

from reliscope.views import charts
from reliscope.views.parts import Edge, Graph, Node

_NODE_FONT, _EDGE_FONT, _PADDING, _MARGIN = 15, 13, 9, 8
_ARROW = 11
_STEPS = 200


@dataclass(frozen=True)
class _Area:
    """A point is the complex number x + yi, with y pointing down."""

    centre: complex
    size: complex = 0j

    def holds(self, point: complex) -> bool:
        offset = point - self.centre
        return abs(offset.real) < self.size.real / 2 and abs(offset.imag) < self.size.imag / 2

    @property
    def corner(self) -> complex:
        return self.centre - self.size / 2

    @property
    def attributes(self) -> Markup:
        corner, size = self.corner, self.size
        return Markup(f'x="{corner.real:.1f}" y="{corner.imag:.1f}" width="{size.real:.1f}" height="{size.imag:.1f}"')


def svg(graph: Graph) -> Markup:
    """For a graph whose nodes have an x and a y."""
    areas = {node.key: _area(node) for node in graph.nodes}
    covered, lines, labels = list(areas.values()), [], []
    for edge in graph.edges:
        course = _course(edge, areas[edge.source].centre, areas[edge.target].centre)
        lines.append(_line(edge, course, areas[edge.source], areas[edge.target]))
        covered += map(_Area, course[:: _STEPS // 10])
        if edge.label:
            font, size = edge.style.get("font", {}), _text_size(edge.label, _EDGE_FONT) + 4 + 2j
            # Above the line, a label leaves the head of a short arrow free.
            lift = 0 if font.get("align") == "horizontal" else size.imag / 2 + _ARROW / 2
            covered.append(tag := _Area(course[_STEPS // 2] - lift * 1j, size))
            labels.append(_box(tag, edge.label, font.get("background", charts.SLATE), _EDGE_FONT, 2))
    corners = [corner for area in covered for corner in (area.corner, area.corner + area.size)]
    xs, ys = [corner.real for corner in corners], [corner.imag for corner in corners]
    width, height = max(xs) - min(xs) + 2 * _MARGIN, max(ys) - min(ys) + 2 * _MARGIN
    frame = f"{min(xs) - _MARGIN:.0f} {min(ys) - _MARGIN:.0f} {width:.0f} {height:.0f}"
    body = Markup().join([*lines, *(_node(node, areas[node.key]) for node in graph.nodes), *labels])
    sheet = Markup('<svg role="img" aria-label="{}" width="{:.0f}" viewBox="{}">{}</svg>')
    return sheet.format(graph.title, width, frame, body)


def _area(node: Node) -> _Area:
    centre, shape = complex(node.style["x"], node.style["y"]), node.style.get("shape")
    if shape == "dot":
        return _Area(centre, 2 * node.style["size"] * (1 + 1j))
    if shape == "image":
        return _Area(centre, _image_size(node.style["image"]))
    return _Area(centre, _text_size(node.label, _NODE_FONT) + 2 * _PADDING * (1 + 1j))


def _image_size(address: str) -> complex:
    """Of an SVG picture in a data address."""
    picture = ElementTree.fromstring(base64.b64decode(address.partition(",")[2]))
    return complex(float(picture.attrib["width"]), float(picture.attrib["height"]))


def _text_size(text: str, font: int) -> complex:
    """A generous guess, since only the reader's browser knows the font."""
    lines = text.split("\n")
    widths = (sum(1.0 if ord(c) > 0x2E00 or c in "MWm%@" else 0.72 if c.isupper() else 0.53 for c in s) for s in lines)
    return font * complex(max(widths), 1.15 * len(lines))


def _node(node: Node, area: _Area) -> Markup:
    style = node.style
    if style.get("shape") == "image":
        return Markup('<image {} href="{}"/>').format(area.attributes, style["image"])
    colour = style.get("color", charts.DEEP_BLUE)
    fill = colour if isinstance(colour, str) else colour["background"]
    radius = style["size"] if style.get("shape") == "dot" else style.get("shapeProperties", {}).get("borderRadius", 6)
    return _box(area, node.label, fill, _NODE_FONT, radius)


def _box(area: _Area, label: str, fill: str, font: int, radius: float) -> Markup:
    lines = label.split("\n") if label else []
    first = area.centre.imag + font * (0.35 - 1.15 * (len(lines) - 1) / 2)
    texts = (
        Markup('<text x="{:.1f}" y="{:.1f}" font-size="{}">{}</text>').format(
            area.centre.real, first + 1.15 * font * index, font, line
        )
        for index, line in enumerate(lines)
    )
    return Markup('<rect {} rx="{}" fill="{}"/>').format(area.attributes, radius, fill) + Markup().join(texts)


def _course(edge: Edge, start: complex, end: complex) -> list[complex]:
    """Points along the edge, from centre to centre."""
    smooth: Any = edge.style.get("smooth")
    bend = smooth["roundness"] * (1 if smooth["type"] == "curvedCW" else -1) if smooth else 0
    control = start + (end - start) * (1 + abs(bend)) / 2 * cmath.exp(-0.5j * math.pi * bend)
    shares = (step / _STEPS for step in range(_STEPS + 1))
    return [(1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end for t in shares]


def _line(edge: Edge, course: list[complex], source: _Area, target: _Area) -> Markup:
    style, head = edge.style, Markup()
    colour, width = style.get("color", charts.GREY), style.get("width", 1)
    arrows = style.get("arrows", {"to": {"enabled": True}})
    outside = [point for point in course if not source.holds(point) and not target.holds(point)]
    if arrows and arrows["to"]["enabled"] and len(outside) > 1 and outside[-1] != outside[-2]:
        tip, back = outside[-1], outside[-2] - outside[-1]
        back *= (_ARROW + width) / abs(back)
        corners = _points([tip, tip + back * (1 + 0.4j), tip + back * (1 - 0.4j)])
        head = Markup('<polygon points="{}" fill="{}"/>').format(corners, colour)
        course = [point for point in course[: course.index(tip)] if abs(point - tip) > _ARROW] or course[:1]
    points = _points([*(course[::5] if style.get("smooth") else course[:1]), course[-1]])
    dashes = "6 5" if style.get("dashes") else "none"
    line = Markup('<polyline points="{}" fill="none" stroke="{}" stroke-width="{:.1f}" stroke-dasharray="{}"/>')
    return line.format(points, colour, width, dashes) + head


def _points(points: list[complex]) -> str:
    return " ".join(f"{point.real:.1f},{point.imag:.1f}" for point in points)
