"""A tree in which each row names the gate above it."""

import pytest

from engine.fault_tree import TABLES, analyse
from engine.fault_tree.editing import Editor
from engine.fault_tree.tables import TREE
from engine.fault_tree.tree import top_candidates
from engine.tables.checking import check
from tests.fault_tree.trees import solve
from tests.helpers import read, refusal

TEXT = (
    "Event,Gate,Parent,Probability\nOutage,OR,,\nPower,AND,Outage,\nCooling,AND,Outage,\n"
    "Mains,event,Power; Cooling,0.1\nUPS,event,Power,0.2\nFan,event,Cooling,0.5\n"
)


def test_parents_give_the_tree_with_its_shared_events():
    assert solve(TEXT).probability == pytest.approx(0.1 * (1 - 0.8 * 0.5))
    assert top_candidates(*read(TABLES, TEXT)) == ["Outage"]


def test_an_edit_turns_parents_into_inputs():
    raw = Editor(*read(TABLES, TEXT)).remove("Outage", "Cooling")
    result = analyse([check(raw, TREE)])
    assert (result.probability, result.notes) == (pytest.approx(0.02), ())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Power,0.2", "Powr,0.2", 'row 6, column "Parent": "UPS" has the parent "Powr", but no row has that name'),
        ("Power,AND", "Power,event", '"Power" is the parent of "Mains" and "UPS", but of type event'),
        ("Outage,OR,", "Outage,OR,Power", "form a loop"),
    ],
)
def test_a_fault_among_parents_is_named(old, new, message):
    assert message in refusal(solve, TEXT.replace(old, new))


def test_inputs_win_over_parents_with_a_note():
    result = solve("name,type,inputs,parent,probability\nTop,or,A,Plant,\nA,event,,Plant,0.1")
    assert result.probability == 0.1
    assert "the Parent column was not used" in result.notes[0]
