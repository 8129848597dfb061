import math

import pytest

from engine.redundancy import limits, search
from reliscope import paths
from tests.helpers import Page, command

EXAMPLE = paths.SAMPLE_DATA / "redundancy" / "three_modules.csv"


def test_the_json_of_the_papers_example():
    data = command("redundancy", EXAMPLE, "--hours", 3000, "--target", 0.95, "--json").json
    assert data["optimum"]["spares"] == data["greedy"]["spares"] == {"AST 1": 10, "AST 2": 11, "AST 3": 8}
    assert (data["optimum"]["proven"], data["optimum"]["gap"], data["optimum"]["weight"]) == (True, 0, None)
    assert data["chain"][0]["reliability"] == pytest.approx(math.exp(-14.4))
    assert data["chain"][21]["spares"] == data["procedures"]["3"]["start"] == {"AST 1": 7, "AST 2": 8, "AST 3": 6}
    assert data["chain"][21]["cost"] == 5300
    assert data["architectures"] is None


def test_architectures_on_the_command_line():
    flags = ("redundancy", EXAMPLE, "--hours", 3000, "--budget", 0, "--ast-hours", 1000)
    compared = command(*flags, "--json").json["architectures"]
    assert compared["best"] == "cold_standby"
    assert compared["cold_standby"]["reliability"] == pytest.approx(math.exp(-0.8) * 1.8)
    assert "Where the curves cross" in command(*flags).out
    assert "9 out of 5 cannot be built" in command(*flags, "--k", 9).err


def test_an_unreachable_target_exits_with_status_2():
    done = command("redundancy", EXAMPLE, "--hours", 3000, "--target", 1)
    assert (done.status, done.out) == (2, "")
    assert "target of 1" in done.err


def test_an_unproven_plan_is_called_so(monkeypatch, tmp_path):
    monkeypatch.setattr(limits, "MAX_PARTIAL_PLANS", 100)
    monkeypatch.setattr(search, "_NARROWEST", 4)
    # Every spare gains the same per cost, so bounds prune nothing.
    failures = [0.05 + 0.2 * (n * math.sqrt(2) % 1) ** 2 for n in range(30)]
    rows = "".join(f"S{n},{1 - q},{math.log1p(q)},active,1\n" for n, q in enumerate(failures))
    (file := tmp_path / "hard.csv").write_text("subsystem,reliability,cost,mode,max_spares\n" + rows)
    optimum = command("redundancy", file, "--target", 0.1, "--json").json["optimum"]
    assert not optimum["proven"] and optimum["reliability"] >= 0.1
    # A cost is also the gain in ln R, which gives the bound.
    least = math.log(0.1) - sum(math.log1p(-q) for q in failures)
    assert optimum["cost"] * (1 - optimum["gap"]) == pytest.approx(least)
    text = command("redundancy", file, "--target", 0.1).out
    assert "not a proven optimum" in text and "nothing cheaper" not in text


def test_a_budget_takes_the_place_of_the_target():
    page = Page("redundancy").set("text_input", "Or a budget", "2500")
    assert "Buy 10 spares for 2,500: reliability 0.0411" in page.text
    assert page.widget("text_input", "Target").value == ""


@pytest.mark.parametrize(("mode", "reached"), [("", "0.994824"), ("cold", "0.994824"), ("active", "0.99")])
def test_the_answer_says_when_it_rests_on_a_blank_mode(tmp_path, mode, reached):
    # Cold: 0.9 · (1 − ln 0.9). Active: 1 − 0.1². The fuse gets no spare, so its blank does not matter.
    (file := tmp_path / "a.csv").write_text(f"subsystem,reliability,cost,mode\nFuse,1,1,\nRadar,0.9,5,{mode}\n")
    text = command("redundancy", file, "--target", 0.98).out
    assert f"Buy 1 spare for 5: reliability {reached}," in text
    assert ("spares with no Mode cannot fail while they wait" in text) == (mode == "")


def test_the_spares_of_a_long_plan_add_up_in_words(tmp_path):
    rows = "".join(f"S{n},0.9,1,active,{n}\n" for n in range(1, 9))
    (file := tmp_path / "a.csv").write_text("subsystem,reliability,cost,mode,max_spares\n" + rows)
    text = command("redundancy", file, "--budget", 36).out
    assert "Buy 36 spares" in text
    assert "Spares: 8 for S8, 7 for S7, 6 for S6 and 15 for the other subsystems together." in text


def test_a_bad_value_in_the_architectures_tab_can_still_be_corrected():
    page = Page("redundancy").open_tab("Architectures")
    assert "Cold standby is best for 3,000 h" in page.text
    page.set("text_input", "Voter's reliability", "high")
    assert '"high" is not a number' in page.errors
    assert not page.set("text_input", "Voter's reliability", "0.9").errors
