"""Two tabs on one project, the chunks that it is stored in, and what its steps are called."""

import json
import random
from dataclasses import replace
from pathlib import Path

import msgspec
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.project import Entry, Inputs, Project
from engine.tables.editing import edited
from engine.tables.raw import RawTable
from reliscope import registry
from reliscope.projects import records
from reliscope.projects.chunks import Chunks, chunks_of
from reliscope.projects.files import as_json, compressed
from reliscope.projects.history import described, described_cells
from reliscope.projects.merging import merged
from reliscope.projects.records import head_of
from reliscope.ui.project.inbox import Inbox, Message
from reliscope.ui.project.keeping import Keeper, Stored
from reliscope.ui.state.session import Session
from tests.helpers import Page, refusal

PROFILE = registry.load("profile")
PARTS = ("name", "notes", "scenario", "hours", "target", "asts", "profiles")


def table(key, *cells):
    return RawTable.from_rows(key, "file", ["Tool", "Rate"], [[f"T{n}", cell] for n, cell in enumerate(cells)])


def built(parts):
    """A project with this text in each part. An empty one is left out."""
    entries = tuple(Entry(table(key, parts[key])) for key in ("asts", "profiles") if parts[key])
    inputs = Inputs(entries, {name: parts[name] for name in ("hours", "target") if parts[name]})
    scenarios = {"S": {"profile": Inputs((), {"hours": parts["scenario"]})}} if parts["scenario"] else {}
    return Project({"profile": inputs}, parts["name"], parts["notes"], scenarios)


def parts_of(project):
    inputs, kept = project.inputs["profile"], project.scenarios.get("S")
    found = {
        "name": project.name,
        "notes": project.notes,
        "scenario": kept["profile"].settings["hours"] if kept else "",
    }
    return dict.fromkeys(PARTS, "") | found | dict(inputs.settings) | {t.key: t.rows()[0][1] for t in inputs.tables}


@given(*[st.fixed_dictionaries(dict.fromkeys(PARTS, st.sampled_from(["1", "1", "2", "3", ""])))] * 3)
def test_a_merge_takes_each_part_from_the_side_that_changed_it(base, mine, theirs):
    project, clashes = merged(built(base), built(mine), built(theirs))
    assert parts_of(project) == {part: theirs[part] if mine[part] == base[part] else mine[part] for part in PARTS}
    assert len(clashes) == sum(len({base[part], mine[part], theirs[part]}) == 3 for part in PARTS)


def test_two_forms_of_the_same_data_clash_and_are_not_both_kept():
    method = next(each for each in registry.load_all() if len(each.alternatives) > 1)
    base, mine, theirs = (
        Project({method.key: Inputs(tuple(Entry(table(spec.key, "1")) for spec in specs))})
        for specs in ((), method.alternatives[:1], method.alternatives[1:2])
    )
    project, clashes = merged(base, mine, theirs)
    assert (project.inputs[method.key].tables, clashes) == (
        mine.inputs[method.key].tables,
        [f"the tables of {method.title}"],
    )


def stored(message):
    message = msgspec.convert({"kind": "open", **message}, Message)
    head = head_of(message.record, message.texts)
    return Stored(message.record, message.texts, head, head.project())


def test_an_edit_of_a_large_table_sends_a_small_part_and_its_history_is_capped(monkeypatch):
    draw = random.Random(1)
    raw = table("asts", *(str(draw.random()) for _ in range(50_000)))
    state = Session(Project({"profile": Inputs((Entry(raw, edited=True),))}))
    keeper = Keeper(state, "tab")
    texts = keeper.next_write()["texts"]
    whole = sum(map(len, texts.values()))
    monkeypatch.setattr(records, "_HISTORY_CHARACTERS", whole // 5)
    for row in (10_000, 20_000, 30_000):
        new = edited(raw, {row: {1: '"rows": [\n'}})
        state.edit(PROFILE, state.inputs(PROFILE).with_table(raw, new))
        write, raw = keeper.next_write(), new
        assert 0 < sum(map(len, write["texts"].values())) < whole / 10
        texts |= write["texts"]

    reloaded = Session()
    Keeper(reloaded, "other").open(stored({"record": write["record"], "texts": texts}))
    assert as_json(reloaded.project) == as_json(state.project) and len(reloaded.history) == 2
    for each in (state, reloaded):
        each.undo(), each.undo(), each.redo()
    assert as_json(reloaded.project) == as_json(state.project)


def test_an_edit_that_arrives_with_the_wish_for_another_project_is_still_written():
    state = Session(built(dict.fromkeys(PARTS, "1")))
    keeper, left = Keeper(state, "tab"), state.project_id
    state.edit(PROFILE, state.inputs(PROFILE).with_setting("hours", "7"))
    keeper.open_example(Project())
    assert keeper.parting["record"]["id"] == left != state.project_id
    assert parts_of(stored(keeper.parting).project)["hours"] == "7"


def test_a_record_of_version_2_opens_with_its_steps_and_a_newer_one_is_refused():
    message, state = json.loads(Path(__file__).with_name("version-2.record").read_bytes()), Session()
    Keeper(state, "tab").open(stored(message))
    assert (state.project.name, state.inputs(PROFILE).settings["hours"]) == ("Shop", "2")
    state.redo()
    assert state.inputs(PROFILE).settings["hours"] == "3"
    state.undo(), state.undo()
    assert state.inputs(PROFILE).settings["hours"] == "1"
    assert "Update Reliscope" in refusal(stored, {**message, "record": {**message["record"], "version": 3}})


def test_chunks_that_are_missing_or_unpack_without_end_are_refused():
    chunks = chunks_of(Project(), {})
    assert "damaged" in refusal(replace(chunks, texts=dict(list(chunks.texts.items())[1:])).project)
    assert "50 MB" in refusal(Chunks(("a",) * 100_000, {"a": compressed(b" " * 10_000_000)}).project)


@pytest.mark.parametrize(
    "stray", [None, "text", {"number": 2}, {"session": "old", "number": 2, "text": "x", "share": 1}]
)
def test_the_parts_of_a_message_are_joined_once_each(stray):
    inbox = Inbox()
    first, last = (
        {"session": inbox.session, "number": n, "text": t, "share": n / 2} for n, t in ((1, '{"kind":'), (2, '"new"}'))
    )
    for part in (last, first, first, stray, last, last):
        inbox.take(part)
    assert inbox.waiting == [Message("new")]


def test_a_step_is_named_by_what_it_changed():
    spec, raw = PROFILE.specs["asts"], table("asts", "1", "2")
    assert [
        described_cells(raw, edited(raw, *edits), spec)
        for edits in ([{1: {1: "5"}}], [{0: {1: ""}}], [{0: {1: "5"}, 1: {1: "5"}}], [{}, [{}]])
    ] == [
        'Changed "Rate" in row 2 (T1) from 2 to 5.',
        'Cleared "Rate" in row 1 (T0).',
        "Changed 2 cells of Tools.",
        "Added 1 row to Tools.",
    ]
    assert described(PROFILE, Inputs(), Inputs((), {"target": "0.9"})).endswith("on Operational profile to 0.9.")


def test_a_new_step_ends_the_redo():
    page = Page("profile").set("text_input", "Hours per activity", "2").click("Undo")
    assert page.click("Redo").widget("text_input", "Hours per activity").value == "2"
    assert page.click("Undo").set("text_input", "Hours per activity", "3").widget("button", "Redo").disabled
