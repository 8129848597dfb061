"""What an action does on each page, against closed forms or the page itself with the change typed in."""

import json
import math

import numpy as np
import pytest

from reliscope import paths, registry
from reliscope.projects.files import as_json
from reliscope.projects.solving import Solver
from tests.helpers import command
from tests.plan.linked_projects import ACTIONS, planned
from tests.report.projects import own, project

TOOLS = "Tool,Failure rate,Error factor\nA,{},3\nB,0.002,\n"
PAIR = (paths.SAMPLE_DATA / "project/components.csv").read_text().splitlines()[0] + "\nP,{},{},{},{},20,60" + ",95%" * 6
EQUIPMENT = "Component,Failure rate,MTTR (h),Units,Needed\nD,{},{},{},2\nE,0.001,2,1,1\n"
CHAIN = ("State,Up\nOn,yes\nOff,no\n", "From,To,Rate\nOn,Off,{}\nOff,On,{}\n")
TREE = "Name,Type,Inputs,Rate,{}\nTop,or,G; Z,,\nZ,event,,0.0001,\nG,{},X; Y,,\nX,event,,{},{}\nY,event,,0.003,{}\n"
CCF = "Name,Type,Inputs,Failure rate,CCF group,Beta\nTop,and,X; Y,,,\nX,event,,{},g,0.1\nY,event,,0.003,g,0.1\n"
WEIBULL = "Name,Type,Inputs,Shape,Scale\nTop,or,X; Y,,\nX,event,,2,{}\nY,event,,1,5000\n"
BLOCKS = "Block,Comes after,Failure rate\nIn,,0.0001\nX,In,{}\nY,In,0.002\nOut,X; Y,0.0001\n"


def tree(gate, rate, column="Error factor", cells=("", "")):
    return TREE.format(column, gate, rate, *cells)


# The method, its tables today, the action, its tables with the change typed in, and the rate of tool A then.
CHANGES = [
    ("profile", [], "A,,,cut,75%", [], 0.001),
    (
        "markov",
        [PAIR.format("tool: A", 9000, 1, 8)],
        ",,P,faster repair,50%",
        [PAIR.format("tool: A", 9000, 0.5, 4)],
        0.004,
    ),
    ("markov", [PAIR.format(0.002, 9000, 1, 8)], ",,P,cut,50%", [PAIR.format(0.001, 18000, 1, 8)], 0.004),
    ("markov", [EQUIPMENT.format("tool: A", 8, 2)], "A,,,cut,75%", [EQUIPMENT.format("tool: A", 8, 2)], 0.001),
    ("markov", [EQUIPMENT.format("tool: A", 8, 3)], ",,D,spare,", [EQUIPMENT.format("tool: A", 8, 4)], 0.004),
    ("fault_tree", [tree("and", 0.004, cells=(5, ""))], ",X,,cut,50%", [tree("and", 0.002, cells=(5, ""))], 0.004),
    (
        "fault_tree",
        [tree("and", 0.004, "MTTR (h)", (8, 8))],
        ",X,,faster repair,75%",
        [tree("and", 0.004, "MTTR (h)", (2, 8))],
        0.004,
    ),
    ("fault_tree", [tree("pand", "tool: A")], "A,,,cut,75%", [tree("pand", "tool: A")], 0.001),
    ("fault_tree", [tree("spare", 0.004, cells=("", 3))], ",X,,cut,50%", [tree("spare", 0.002, cells=("", 3))], 0.004),
    ("fault_tree", [CCF.format("tool: A")], "A,,,cut,75%", [CCF.format("tool: A")], 0.001),
    ("fault_tree", [WEIBULL.format(400)], ",X,,cut,75%", [WEIBULL.format(800)], 0.004),
    ("fault_tree", [BLOCKS.format(0.004)], ",X,,cut,50%", [BLOCKS.format(0.002)], 0.004),
]


@pytest.mark.parametrize(("key", "today", "action", "changed", "rate"), CHANGES, ids=range(len(CHANGES)))
def test_a_plan_gives_the_figure_and_the_samples_of_the_changed_project(key, today, action, changed, rate):
    def methods(tables, tool_rate):
        return {key: own(key, *tables, hours="100"), "profile": own("profile", TOOLS.format(tool_rate))}

    plan = planned(**methods(today, 0.004), plan=own("plan", f"{ACTIONS}{action},1,")).result.joint.plan
    page = Solver(project(**methods(changed, rate))).outcome(registry.load(key))
    name = {"profile": "unreliability", "markov": "steady_unavailability", "fault_tree": "probability"}[key]
    figure = plan.figures[key]
    assert plan.cost == 1
    assert figure.failure == pytest.approx(getattr(page.result, name), 1e-9)
    assert (figure.sampled is None) == (page.sampled is None)
    if page.sampled:
        np.testing.assert_allclose(figure.sampled.failure, page.sampled.failure, 1e-5)


@pytest.mark.parametrize(
    ("tools", "action", "today", "changed"),
    [
        ("Tool,Module,Failures,Test hours\nA,m,2,{}\nA,n,0,900\n", "A,m,cut,50%", 500, 1000),
        ("Tool,Module,Failure rate,Error factor\nA,m,{},\nA,n,0.01,3\n", "A,m,cut,50%", 0.02, 0.01),
        ("Tool,Chance of failure,Error factor,Retries,Calls\nA,{},3,1,5\n", "A,,cut,50%", 2e-7, 1e-7),
    ],
)
def test_a_cut_keeps_the_doubt_of_its_own_module(tools, action, today, changed):
    actions = own("plan", f"Tool,Module,Action,Effect,Cost\n{action},1\n")
    figure = planned(profile=own("profile", tools.format(today)), plan=actions).result.joint.plan.figures["profile"]
    page = Solver(project(profile=own("profile", tools.format(changed)))).outcome(registry.load("profile"))
    np.testing.assert_allclose(figure.sampled.failure, page.sampled.failure, 1e-4)


def test_a_chain_of_her_own_is_up_longer_or_down_for_less():
    markov = own("markov", CHAIN[0], CHAIN[1].format(0.01, 0.5))
    name = next(iter(Solver(project(markov=markov)).outcome(registry.load("markov")).result.components))
    actions = f"{ACTIONS},,{name},cut,50%,1,\n,,{name},faster repair,75%,1,\n"
    plan = planned(markov=markov, plan=own("plan", actions)).result.joint.plan
    assert plan.figures["markov"].failure == pytest.approx(0.005 / 2.005)


def test_the_chance_after_a_spare_follows_the_lognormal_rate():
    # The spare lasts with e^−x (1 + x), so the target allows x up to 0.5, where the mean is 0.4.
    target = math.exp(-0.5) * 1.5
    methods = {
        "profile": own("profile", "Tool,Failure rate,Error factor\nA,0.004,3\n", hours="100", target=f"{target:.12f}"),
        "fault_tree": own(
            "fault_tree",
            "Name,Type,Inputs,Rate\nTop,or,X,\nX,event,,tool: A\n",
            hours="100",
            allocate=f"{1 - target:.12f}",
        ),
    }
    sigma = math.log(3) / 1.6448536
    chance = (1 + math.erf((math.log(0.5 / 0.4) / sigma + sigma / 2) / math.sqrt(2))) / 2
    outcome = planned(**methods, plan=own("plan", f"{ACTIONS}A,,,spare,,5,\nA,,,cut,99%,9,\n"))
    assert [each.after.chance for each in outcome.result.targets] == pytest.approx([chance] * 2, abs=2e-4)
    assert "without a safe margin" in outcome.answer.headline
    sure = planned(**methods, plan=own("plan", f"{ACTIONS}A,,,spare,,5,\nA,,,cut,99%,9,\n", sure="yes")).result
    assert (sure.joint.plan.cost, sure.joint.plan.proven) == (9, False)
    assert min(each.after.chance for each in sure.targets) >= 0.9


def test_a_better_tool_reaches_a_target_that_spares_cannot_and_the_weight_limit_holds():
    subsystems = "Subsystem,Cost,Weight,Failure rate\nS,1,10,tool: A\n"
    outcome = planned(
        profile=own("profile", "Tool,Failure rate\nA,0.01\n"),
        redundancy=own("redundancy", subsystems, hours="100", target="0.99", max_weight="15"),
        plan=own("plan", f"{ACTIONS}A,,,cut,50%,5,\nA,,,cut,90%,50,\n"),
    )
    assert outcome.upstream.needed["redundancy"].error
    found = outcome.to_json()
    assert (found["cost"], found["targets"]["redundancy"]["after"]) == (51, pytest.approx(math.exp(-0.1) * 1.1))


SHOP = {
    "profile": own("profile", "Tool,Failure rate\nSearch,0.01\n", target="0.995"),
    "fault_tree": own(
        "fault_tree", "Name,Type,Inputs,Probability\nTop,or,Power,\nPower,event,,0.03\n", allocate="0.01"
    ),
    "markov": own("markov", "Component,MTBF (h),MTTR (h)\nDatabase,990,10\n", target="0.995"),
}


def test_a_component_that_is_listed_as_a_tool_is_found_and_dollars_have_thousands():
    listed, placed = (
        planned(**SHOP, plan=own("plan", f"{ACTIONS}{row}\n"))
        for row in ('Database,,,cut,50%,"$8,000",', ",,Database,cut,50%,8000,")
    )
    assert [(step.kind, step.cost) for step in listed.result.joint.project.steps] == [("component", 8000)]
    assert listed.to_json()["targets"] == placed.to_json()["targets"]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("Serch,,,cut,50%", ['"Tool"', 'Did you mean "Search"?']),
        (",Powr,,cut,50%", ['"Event"', 'Did you mean "Power"?']),
        (",,DB,cut,50%", ['"Component"', 'The nearest name is "Database".']),
        (",,Power,cut,50%", ["move it to the column Event"]),
        (",Top,,cut,50%", ["Name a basic event"]),
        (",Power,Database,cut,50%", ["clear one of them"]),
        ("Search,,,faster repair,50%", ["a tool has no repair time"]),
        (",Power,,faster repair,50%", ["Give it an MTTR there"]),
        (",,Database,faster repair,100%", ["less than 100%"]),
        (",,Database,faster repair,", ["the share of the repair time"]),
        (",,,cut,50%", ["blank"]),
    ],
)
def test_a_bad_action_names_its_row_and_the_cure(row, words):
    message = str(planned(**SHOP, plan=own("plan", f"{ACTIONS}Search,,,cut,10%,1,\n{row},1,\n")).error)
    assert all(word in message for word in ["row 2", *words]), message


def test_the_command_covers_her_own_targets_and_says_what_stays_missed(tmp_path):
    actions = (
        f"{ACTIONS}Search,,,cut,60%,30,Rewrite\n,,Database,faster repair,60%,20,On call\n,,Database,cut,10%,1,Tune\n"
    )
    (file := tmp_path / "shop.json").write_bytes(as_json(project(**SHOP, plan=own("plan", actions))))
    found = command("plan", file, "--json").json
    assert (found["cost"], found["actions"], found["proven"]) == (50, ["On call", "Rewrite"], True)
    assert {key: (each["before"], each["after"], each["met"]) for key, each in found["targets"].items()} == {
        "profile": (pytest.approx(math.exp(-0.01)), pytest.approx(math.exp(-0.004)), True),
        "fault_tree": (0.03, 0.03, False),
        "markov": (pytest.approx(0.99), pytest.approx(990 / 994), True),
    }
    said = command("plan", file).out
    assert "No action reaches Fault tree." in said
    assert "Fault tree ends at 0.03 against at most 0.01, 3 times the failures that the target allows." in said
    short = command("plan", file, "--budget", "25", "--json").json
    assert (short["actions"], short["without_budget"]["cost"]) == (["On call"], 50)
    assert command("plan", file, "--budget", "lots").status == 2


def test_targets_that_ask_for_nothing_or_for_everything_are_planned():
    limits = {"profile": ("target", "0"), "fault_tree": ("allocate", "1"), "markov": ("target", "1")}
    methods = {key: SHOP[key].with_setting(*setting) for key, setting in limits.items()}
    found = planned(**methods, plan=own("plan", f"{ACTIONS},,Database,cut,50%,7,\n")).to_json()
    assert (found["cost"], [each["met"] for each in found["targets"].values()]) == (7, [True, True, False])


def test_the_command_takes_no_actions_from_an_example(tmp_path):
    (file := tmp_path / "shop.json").write_bytes(as_json(project(markov=SHOP["markov"])))
    assert json.loads(file.read_text())["methods"]["plan"]["tables"]
    found = command("plan", file, "--json").json
    assert (found["actions"], found["budget"], list(found["targets"])) == ([], None, ["markov"])
