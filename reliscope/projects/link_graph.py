"""The picture of which method feeds which."""

from collections import Counter, defaultdict

from engine.project import Project
from reliscope import registry
from reliscope.projects.inputs import inputs_of
from reliscope.projects.links import placed_links, solving_order, sources_of
from reliscope.views import charts
from reliscope.views.formats import counted
from reliscope.views.parts import Edge, Graph, Node

_COLUMN_WIDTH, _ROW_HEIGHT = 290, 110


def link_graph(project: Project) -> Graph:
    every, edges = registry.load_all(), []
    for method in every:
        placed = placed_links(method, inputs_of(project, method)).values()
        taken = Counter((source.key, offer.noun) for source, offer in placed)
        edges += [Edge(key, method.key, counted(count, noun), {"width": 2}) for (key, noun), count in taken.items()]
        edges += [Edge(key, method.key, style={"width": 2}) for key in method.needs if key in method.needs_in(project)]
    linked = {key for edge in edges for key in (edge.source, edge.target)}
    places, nodes = _places(project, linked), []
    for method in every:
        is_linked, (x, y) = method.key in linked, places[method.key]
        style = {"x": x, "y": y, "color": charts.DEEP_BLUE if is_linked else charts.SLATE}
        nodes.append(Node(method.key, method.title if is_linked else f"{method.title}\n(not linked)", style))
    caption = "A change flows along the arrows. To add a link, choose Link a value under Data on the receiving page."
    return Graph("Which page feeds which", tuple(nodes), tuple(edges), 380, caption=caption)


def _places(project: Project, linked: set[str]) -> dict[str, tuple[float, float]]:
    """Each method stands right of its sources, and those without links at the far left."""
    depth: dict[str, int] = {}
    for method in (each for last in registry.load_all() for each in solving_order(project, last)):
        after = 1 + max((depth.get(key, 0) for key in sources_of(project, method)), default=0)
        depth.setdefault(method.key, after if method.key in linked else 0)
    columns = defaultdict(list)
    for key, column in depth.items():
        columns[column].append(key)
    places: dict[str, tuple[float, float]] = {}
    for column, keys in columns.items():
        # The middle stays free for an arrow that skips this column.
        rows = [
            row for row in range(-(len(keys) // 2), len(keys)) if row or len(keys) == 1 or column in (0, max(columns))
        ]
        places |= {
            key: (float(column * _COLUMN_WIDTH), float(row * _ROW_HEIGHT)) for key, row in zip(keys, rows, strict=False)
        }
    return places
