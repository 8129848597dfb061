"""The working for a small tree: the top-down expansion, the modules and the decision diagram."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import pandas as pd

from engine.fault_tree import FaultTreeResult, working
from engine.fault_tree.tree import subtree
from engine.solvers.bdd.diagram import Diagram
from reliscope.methods.fault_tree import dot
from reliscope.methods.fault_tree.picture import gate_mark, value_text
from reliscope.methods.fault_tree.wording import some
from reliscope.views import charts, formats
from reliscope.views.parts import Edge, Graph, Node, ResultTable

_MOST_MODULES = 100
_MOST_NODES = 60
_RULES = {
    "or": "a set for each input",
    "and": "all inputs in one set",
    "atleast": "a set for each choice of inputs",
    "event": "its own failure, or what else brings it down",
    "house": "a switch",
}
NO_EXPANSION = (
    f"The step-by-step expansion is shown for trees of up to {working.MAX_ELEMENTS} gates and events and "
    f"{working.MAX_ROWS} sets, without negating gates. The results do not depend on it."
)
NO_DIAGRAM = f"The decision diagram is drawn for up to {working.MAX_DRAWN_EVENTS} events and {_MOST_NODES} nodes."


def expansion_tables(result: FaultTreeResult) -> list[ResultTable]:
    expansion = working.expansion(result)
    if expansion is None:
        return []
    steps = []
    for step in expansion.steps:
        element = result.static_tree[step.replaced]
        steps.append(
            (
                step.replaced,
                f"{gate_mark(element) or ('FDEP' if element.inputs else 'CCF')}: {_RULES[element.type]}",
                _sets(step.rows),
            )
        )
    verdicts = [
        (_sets([row]), "minimal" if smaller is None else f"absorbed by {_sets([smaller])}")
        for row, smaller in expansion.absorbed_by.items()
    ]
    return [
        ResultTable(
            "Top-down expansion (Fussell–Vesely)", pd.DataFrame(steps, columns=["Replace", "Rule", "Sets so far"])
        ),
        ResultTable(
            "Absorption: a set that contains another is dropped", pd.DataFrame(verdicts, columns=["Cut set", "Outcome"])
        ),
    ]


def modules_table(result: FaultTreeResult) -> ResultTable:
    gates, tree = working.modules(result), result.static_tree
    rows = [
        (
            gate,
            some([name for name in subtree(tree, gate) if tree[name].type == "event"], 8),
            value_text(result, gate) if gate in result.tree else "",
        )
        for gate in gates[:_MOST_MODULES]
    ]
    scope = "Independent modules" if len(rows) == len(gates) else f"The first {len(rows)} of {len(gates):,} modules"
    frame = pd.DataFrame(rows, columns=["Gate", "Its events", "Probability"])
    return ResultTable(f"{scope}: gates that share no event with the rest", frame)


def decision_diagram(result: FaultTreeResult) -> Graph | None:
    diagram = working.whole_diagram(result)
    if diagram is None or len(diagram.nodes) > _MOST_NODES:
        return None
    places = _places(diagram)
    nodes, edges = [], []
    for node, (x, y) in places.items():
        variable, low, high = diagram.nodes[node].tolist()
        if node < 2:
            style = {"x": x, "y": y, "color": charts.DEEP_RED if node else charts.DEEP_GREEN}
            nodes.append(Node(str(node), "Top event" if node else "No top event", style))
            continue
        name = result.events.index[diagram.variables.event_of[variable]]
        nodes.append(
            Node(str(node), charts.shortened(name, 40), {"x": x, "y": y, "shapeProperties": {"borderRadius": 16}})
        )
        for child, occurs in ((low, False), (high, True)):
            # A long arrow bends outwards, round the nodes between.
            bend = {
                "type": "curvedCW"
                if places[child][0] + x > 0 or (occurs and places[child][0] + x == 0)
                else "curvedCCW",
                "roundness": 0.15,
                "enabled": True,
            }
            look = {"dashes": not occurs, "width": 2 if occurs else 1.3, "color": charts.RED if occurs else charts.GREY}
            edges.append(Edge(str(node), str(child), style={**look, "smooth": places[child][1] - y > 80 and bend}))
    caption = (
        f"{formats.counted(len(diagram.nodes) - 2, 'decision')}. Start at the top; follow the solid arrow if the event "
        "occurs and the dashed one if not. The paths exclude each other, so their probabilities simply add up."
    )
    height = min(round(max(y for _, y in places.values())) + 90, 1000)
    return Graph("The binary decision diagram", tuple(nodes), tuple(edges), height, caption=caption)


def diagram_dot(graph: Graph) -> str:
    nodes = {
        node.key: {"label": node.label, "shape": "box" if int(node.key) < 2 else "ellipse"} for node in graph.nodes
    }
    edges = [
        (edge.source, edge.target, {"style": "dashed" if edge.style["dashes"] else "solid"}) for edge in graph.edges
    ]
    return dot.digraph(nodes, edges)


def _places(diagram: Diagram) -> dict[int, tuple[float, float]]:
    """A row per variable. Each node leans to the side from which its parents reach it."""
    rows, wishes = defaultdict(list), defaultdict(list, {int(diagram.root_of[0]): [0.0]})
    for node, (variable, _, _) in enumerate(diagram.nodes.tolist()):
        rows[variable].append(node)
    places = {}
    for level, variable in enumerate(sorted(rows)):
        wanted = {node: sum(wishes[node]) / len(wishes[node]) for node in rows[variable] if wishes[node]}
        centre = sum(wanted.values()) / len(wanted)
        for index, node in enumerate(sorted(wanted, key=lambda node: node if node < 2 else wanted[node])):
            x = (centre if node > 1 else 0) + (170 if node > 1 else 420) * (index - (len(wanted) - 1) / 2)
            places[node] = (x, 70.0 * level)
            wishes[diagram.nodes[node, 1]].append(x - 70)
            wishes[diagram.nodes[node, 2]].append(x + 70)
    return places


def _sets(rows: Iterable[Sequence[str]]) -> str:
    return "  ".join(f"{{{', '.join(row)}}}" for row in rows) or "none"
