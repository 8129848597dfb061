"""Which methods count, and the command's exit status."""

import subprocess
import sys
from dataclasses import replace

import pytest

from engine.project import Inputs, Project
from reliscope import paths, registry
from reliscope.projects.example import example_project
from reliscope.projects.files import as_json, as_workbook
from reliscope.projects.identity import completed
from reliscope.report.scope import scope_of
from tests.helpers import command
from tests.report.projects import ONE_TOOL, Report, own, project

LINKED_TREE = "Name,Type,Inputs,Failure rate\nTop,or,A; B,\nA,event,,tool: 4.3\nB,event,,0\n"


@pytest.fixture
def check(tmp_path):
    def run(of, *flags, save=as_json):
        (tmp_path / "project").write_bytes(save(of))
        done = command("report", tmp_path / "project", "-o", tmp_path / "report.html", *flags)
        done.report = Report((tmp_path / "report.html").read_bytes())
        return done

    return run


@pytest.mark.parametrize(
    ("target", "flags", "status"), [("0.99004", ["--check"], 0), ("0.99005", ["--check"], 1), ("0.99005", [], 0)]
)
def test_only_a_checked_miss_exits_1(check, target, flags, status):
    # exp(−0.01) = 0.9900498. The examples of two other methods miss their targets.
    done = check(project(profile=own("profile", ONE_TOOL, target=target)), *flags)
    verdict = f"Target {target} {'met' if target == '0.99004' else 'missed'}"
    assert done.status == status
    assert verdict in done.out
    assert verdict in done.report.sections["summary"]
    assert list(done.report.sections) == ["summary", "basis", "profile", "closing"]
    assert (
        "untouched example: Failure history, Design readiness, Fault tree, Redundancy"
        in done.report.sections["summary"]
    )


def test_a_workbook_does_not_turn_examples_into_the_users_data(check):
    done = check(project(profile=own("profile", ONE_TOOL, target="0.99")), "--check", save=as_workbook)
    assert (done.status, list(done.report.sections)) == (0, ["summary", "basis", "profile", "closing"])


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        ("Subsystem,Cost,Failure rate\nA,1,fast\n", '"fast" is not a number'),
        (
            "Subsystem,Cost,Failure rate,Max spares\nA,1,0.1,0\n",
            "best reachable reliability is 4.53999e-05",
        ),  # exp(−10)
    ],
)
def test_a_method_without_a_result_says_why_and_fails(check, table, reason):
    redundancy = own("redundancy", table, hours="100", target="0.99")
    done = check(project(profile=own("profile", ONE_TOOL, target="0.9"), redundancy=redundancy), "--check")
    assert done.status == 1
    assert "1 of 2 targets met. No result: Redundancy." in done.out
    assert reason in done.report.sections["redundancy"].partition("no result, because")[2].partition("Inputs")[0]


def test_a_target_met_with_example_values_does_not_pass(check):
    done = check(project(fault_tree=own("fault_tree", LINKED_TREE, hours="1", allocate="0.5")), "--check")
    assert done.status == 1
    assert list(done.report.sections) == ["summary", "basis", "profile", "fault_tree", "closing"]
    assert "0 of 1 target met. Resting on example data: Fault tree." in done.out
    assert "Takes values from example data in Operational profile" in done.report.sections["fault_tree"]
    assert "(not counted) Example data" in done.report.sections["summary"]


@pytest.mark.parametrize(("accepted", "status"), [("0.1", 1), ("", 0)])
def test_a_target_on_a_tree_without_values_does_not_pass(check, accepted, status):
    tree = own("fault_tree", "Name,Type,Inputs\nTop,or,A; B\nA,event,\nB,event,\n", allocate=accepted)
    done = check(project(profile=own("profile", ONE_TOOL, target="0.9"), fault_tree=tree), "--check")
    assert done.status == status
    assert ("1 of 2 targets met. Cannot be judged: Fault tree." in done.out) == bool(accepted)


def test_nothing_to_check_is_no_pass(check):
    done = check(project(profile=own("profile", ONE_TOOL)), "--check")
    assert done.status == 2
    assert "no target to check" in done.err


def test_editing_an_example_puts_it_in_use_but_a_setting_or_a_side_table_does_not():
    start = completed(Project())
    markov, redundancy = start.inputs["markov"], start.inputs["redundancy"]
    raw = markov.tables[0]
    edited = start.with_inputs("markov", markov.with_table(raw, replace(raw, cells=raw.cells.head(1))))
    edited = edited.with_inputs("itad", start.inputs["itad"].with_setting("target", "1"))
    tried = own("redundancy", "Subsystem,Spares\nAST 1,1\n").tables
    scope = scope_of(edited.with_inputs("redundancy", redundancy.with_table(None, *tried)))
    assert scope.own == {"markov"}
    assert [method.key for method in scope.covered] == ["redundancy", "markov"]


def test_a_plan_without_actions_is_in_use_once_it_has_a_goal_of_the_users():
    profile, leftover = own("profile", ONE_TOOL), example_project().inputs["plan"].settings
    assert scope_of(project(profile=profile, plan=Inputs((), leftover))).own == {"profile"}
    assert scope_of(project(profile=profile, plan=Inputs((), {"target": "0.999"}))).own == {"profile", "plan"}


@pytest.mark.parametrize(
    ("source", "output", "cure"),
    [
        ("absent.json", "report.html", "absent.json"),
        ("table.csv", "report.html", "not JSON"),
        ("empty.json", "report.html", "holds no data"),
        ("shop.json", "absent/report.html", "folder that you can write to"),
        ("shop.json", ".", "folder that you can write to"),
        ("shop.json", "x" * 300, "folder that you can write to"),
        ("shop.json", "shop.json", "the project itself"),
        ("shop.json", "report.pdf", "print that to PDF"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_input_exits_2_and_writes_nothing(tmp_path, source, output, cure):
    files = {
        "table.csv": ONE_TOOL.encode(),
        "empty.json": as_json(Project({key: Inputs() for key in registry.names()})),
        "shop.json": as_json(project(profile=own("profile", ONE_TOOL))),
    }
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    done = command("report", tmp_path / source, "-o", tmp_path / output)
    assert (done.status, done.out) == (2, "")
    assert cure in done.err
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == files


def test_each_command_imports_only_what_it_needs(tmp_path):
    (tmp_path / "tools.csv").write_text(ONE_TOOL)
    (tmp_path / "shop.json").write_bytes(as_json(project(profile=own("profile", ONE_TOOL))))
    code = """
import sys
from reliscope.cli import main
tools, shop, report = sys.argv[1:]
assert main(["profile", tools]) == 0 and "reliscope.report" not in sys.modules
assert main(["report", shop, "-o", report]) == 0 and "streamlit" not in sys.modules
"""
    files = [tmp_path / name for name in ("tools.csv", "shop.json", "report.html")]
    subprocess.run([sys.executable, "-c", code, *files], cwd=paths.SITE, check=True, stdout=subprocess.DEVNULL)
