"""Block diagrams against the enumeration of their states, and events that link to one tool."""

import math
import random
from itertools import product
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.fault_tree import TABLES, analyse, read_open_psa, write_open_psa
from reliscope.methods.fault_tree import block_picture
from reliscope.methods.fault_tree.answer import answer
from tests.fault_tree.trees import solve
from tests.helpers import Page, command, read, refusal
from tests.project.building import linked_project, outcome

HEADER = "Block,Comes after,k,Probability\n"
TWICE = "Top,and,E;F,,\nE,event,,,tool: B\nF,event,,,ast: B\n"


@given(st.integers(0, 10**9), st.integers(1, 8), st.sampled_from(["any", "all"]))
def test_the_probability_is_that_of_enumeration(seed, count, ends):
    rng = random.Random(seed)
    after = [rng.sample(range(block), rng.randint(0, min(block, 3))) for block in range(count)]
    needed, chances = [rng.randint(1, len(each) or 1) for each in after], [rng.random() / 2 for _ in after]
    rows = [f"b{n},{';'.join(f'b{p}' for p in after[n])},{needed[n]},{chances[n]}" for n in range(count)]
    rng.shuffle(rows)
    expected = 0.0
    for is_up in product([True, False], repeat=count):
        through = []
        for block in range(count):
            through.append(
                is_up[block] and (not after[block] or sum(through[p] for p in after[block]) >= needed[block])
            )
        last = [through[block] for block in range(count) if not any(block in each for each in after)]
        if not (any(last) if ends == "any" else all(last)):
            expected += math.prod(1 - q if up else q for q, up in zip(chances, is_up, strict=True))
    tables = read(TABLES, HEADER + "\n".join(rows))
    result = analyse(tables, ends=ends)
    assert result.probability == pytest.approx(expected)
    assert analyse(read_open_psa(("x", write_open_psa(tables, ends)))).probability == pytest.approx(expected)
    nodes = [node.style for node in block_picture.graph(result, result.blocks).nodes if node.key.startswith("block")]
    assert len({(node["x"], round(node["y"] / 80)) for node in nodes}) == len(nodes) == count + 2
    assert ElementTree.fromstring(block_picture.svg(result, result.blocks)).tag.endswith("svg")


def test_predecessors_can_be_the_numbers_of_a_project_plan():
    result = solve('ID,Component,Predecessors,MTBF (h)\n1,A,-,1000\n2,B,1,500\n3,C,"1,2",250', hours=10)
    assert (result.mttf, sorted(result.single_points)) == (pytest.approx(200), ["A", "C"])


@pytest.mark.parametrize("heading", ["Reliability", "Availability"])
def test_a_block_can_give_its_chance_of_working(heading):
    header = f"Block,Comes after,{heading},MTBF (h)\n"
    result = solve(header + "A,,99%,\nB,A,0.9,\nC,A,,1000\nD,B;C,1,", hours=100)
    assert result.reliability == pytest.approx(0.99 * (1 - 0.1 * (1 - math.exp(-0.1))))
    assert solve(header + "A,,0.999999999999,\nB,A,1,").probability == pytest.approx(1e-12, rel=1e-9, abs=0)
    both = solve(header + "A,,0.5,1000\nB,A,0.9,", hours=100)
    assert both.reliability == pytest.approx(0.9 * math.exp(-0.1))
    assert answer(both).warnings == (
        f'"{heading}" was not used where a block also has a probability, a rate or a lifetime: "A".',
    )


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("In,,,0.1\nLeft,In;Right,,0.1\nRight,Left,,0.1", '"Left" → "Right" → "Left"'),
        ("Pump,,,0.1\nB,Pmup,,0.1", 'Did you mean "Pump"'),
        ("A,,,0.1\nB,A,2,0.1", 'row 3, column "k"'),
        ("A,,,0.1\nA,,,0.1", "also the name of row 2"),
    ],
)
def test_a_fault_is_named(rows, message):
    assert message in refusal(solve, HEADER + rows)


def test_several_last_blocks_are_asked_about(tmp_path):
    (path := tmp_path / "blocks.csv").write_text(text := HEADER + "A,,,0.1\nB,,,0.2")
    assert "--ends any or --ends all" in command("fault-tree", path).err
    assert command("fault-tree", path, "--ends", "any", "--json").json["probability"] == pytest.approx(0.02)
    page = Page("fault_tree").upload(text).click("All are needed")
    assert page.figures["Top-event probability"] == "0.28"


def test_events_of_one_tool_are_asked_about_and_can_be_one_failure():
    project = linked_project(tree=TWICE)
    asked = outcome(project, "fault_tree")
    q = asked.result.events.at["E", "probability"]
    assert asked.result.probability == pytest.approx(q * q)
    assert 'one failure of "tool: B", or separate copies' in asked.answer.warnings[0]
    for label, expected, note in (
        ("They are one failure", q, "same failure"),
        ("They are separate copies", q * q, "copies"),
    ):
        settled = outcome(Page("fault_tree", project).click(label).session.project, "fault_tree")
        assert (settled.result.probability, settled.answer.warnings) == (pytest.approx(expected), ())
        assert note in " ".join(settled.notes)
