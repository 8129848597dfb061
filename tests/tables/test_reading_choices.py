"""Labels, rough numbers, rows out of scope and unused columns, on the command line and from Python."""

import io
import json
import math

import pytest

import reliscope
from engine import profile
from engine.project import Project
from reliscope.projects.files import as_json, as_workbook, open_project
from tests.helpers import command, read, refusal
from tests.project.building import inputs, outcome


def solved(text, **options):
    return reliscope.profile(io.StringIO(text), **options)


def rate(heading, cell):
    return solved(f'Tool,{heading}\nA,"{cell}"\nB,0.5\n').asts.at["A", "failure_rate"]


@pytest.mark.parametrize(
    ("cell", "hours"),
    [
        *(("~2000", 2000), ("approx. 2000", 2000), ("2000 (est.)", 2000), (">1000", 1000), ("≥ 10 days", 240)),
        *(("1000+", 1000), ("500-800", 500), ("500 – 800", 500), ("2 to 3 weeks", 336), ("about 1.5-2 years", 13140)),
    ],
)
def test_a_rough_mean_time_counts_at_its_cautious_end(cell, hours):
    assert rate("MTBF", cell) == pytest.approx(1 / hours)


@pytest.mark.parametrize(
    ("cell", "value"), [("<1e-4", 1e-4), ("1e-5 - 3e-5", 3e-5), ("0.001-0.002", 0.002), ("2-4 FPMH", 4e-6)]
)
def test_a_rough_rate_counts_at_its_cautious_end(cell, value):
    assert rate("Rate", cell) == pytest.approx(value)


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("MTBF", "<1000"), ("Rate", ">0.001"), ("MTBF", "800-500"), ("Rate", "2-3e-5"), ("MTBF", "TBD")],
)
def test_what_has_no_cautious_reading_names_its_row(heading, cell):
    assert f'row 2, column "{heading}"' in refusal(rate, heading, cell)


def test_the_answer_says_what_was_estimated_left_out_and_missed():
    text = "Tool,Target MTBF,Actual MTBF,Status\nA,900,~1000,To be retired\nB,900,TBD,Retired\nC,900,500,\n"
    result = solved(text)
    assert result.reliability == pytest.approx(math.exp(-0.003))
    said = result.summary().partition("\n\n")[0]
    assert all(
        part in said for part in ('"~1000" as 1000', '"Retired": B', "missed in 1 of 2 rows: C (500 against 900)")
    )


def test_a_row_out_of_scope_stays_in_the_project_and_leaves_its_activitys_duration():
    text = "Activity,Tool,Rate,Duration,In scope\nScan,A,0.5,8,no\n,B,0.001,,yes\n"
    assert solved(text).reliability == pytest.approx(math.exp(-0.008))
    (table,) = read(profile.TABLES, text)
    assert [row[1] for row in table.whole.rows()] == ["A", "B"]


@pytest.mark.parametrize("corner", ["Tool", ""])
def test_a_table_on_its_side(corner):
    assert solved(f"{corner},A,B\nMTBF (days),10,40\n").reliability == pytest.approx(math.exp(-1 / 240 - 1 / 960))


@pytest.mark.parametrize(
    ("cells", "is_named"),
    [
        ("3;4;5", True),
        ("x;;x", True),
        ("Gold;Gold;Silver", True),
        ("Signs in;Finds things;Takes money", False),
        (";;", False),
    ],
)
def test_an_unused_column_that_could_matter_is_named_until_it_is_dismissed(cells, is_named):
    text = "Tool,Rate,Extra\n" + "".join(f"T{n},0.001,{cell}\n" for n, cell in enumerate(cells.split(";")))
    assert ('The column "Extra"' in solved(text).summary()) == is_named
    assert "was not used" not in solved(text, columns={"ignore": "Extra"}).summary()


@pytest.mark.parametrize(
    ("heading", "role", "expected"),
    [
        ("Life", "MTBF (days)", 1 / 240),
        ("Life (days)", "MTBF", 1 / 240),
        ("Life in weeks", "mtbf", 1 / 1680),
        ("MTBF from the lab (days)", "failure_rate", 1 / 240),
        ("Crashes per year", "Failure rate", 10 / 8760),
    ],
)
def test_a_chosen_column_keeps_the_unit_of_its_heading(tmp_path, heading, role, expected):
    (path := tmp_path / "t.csv").write_text(f"App,{heading}\nA,10\n")
    done = command("profile", path, "--column", f"{role}={heading}", "--column", "Tool=App", "--json")
    assert done.json["asts"]["A"]["failure_rate"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], '--column "MTBF=Life (dni)"'),
        (["--column", "MTBF=Life (dni)"], "its unit is not clear"),
        (["--column", "MTBF (days)=Life (dn)"], 'Did you mean "Life (dni)"'),
        (["--column", "MTFB=Life (dni)"], 'Did you mean "MTBF"'),
    ],
)
def test_the_command_says_how_to_choose(tmp_path, flags, words):
    (path := tmp_path / "t.csv").write_text("Tool,Life (dni)\nA,1000\n")
    done = command("profile", path, *flags)
    assert done.status == 2 and words in done.err


def test_two_candidates_are_a_question():
    text = "Tool,Predicted MTBF,MTBF (observed)\nA,9000,1000\nB,9000,500\n"
    assert "Choose which column" in refusal(solved, text)
    assert solved(text, columns={"MTBF": "MTBF (observed)"}).reliability == pytest.approx(math.exp(-0.003))


@pytest.mark.parametrize(("typed", "amount"), [("$20,000", 20_000), ("€20.000", 20_000), ("$1.250 million", 1_250_000)])
def test_money_has_no_third_decimal(typed, amount):
    assert reliscope.plan(profile=solved("Tool,Rate\nA,1\n"), budget=typed).budget == amount


def test_a_stored_project_says_when_a_column_that_it_passed_over_moves_its_answer():
    def warnings(status, save):
        tools = inputs("profile", f"Tool,Rate,Status\nA,0.001,live\nB,0.002,{status}\n")
        return outcome(open_project(("p", save(Project({"profile": tools})))), "profile").answer.warnings

    def as_version_1(project):
        return json.dumps(json.loads(as_json(project)) | {"version": 1}).encode()

    (warning,) = warnings("retired", as_version_1)
    assert '"Status" now counts. Mission reliability was 0.997 and is now 0.999' in warning.replace("0.997004", "0.997")
    assert warnings("live", as_version_1) == warnings("retired", as_json) == warnings("retired", as_workbook) == ()


def test_a_stored_project_keeps_its_answer_when_such_a_column_cannot_be_read():
    project = Project({"profile": inputs("profile", "Tool,Rate,Qty\nA,0.001,several\n")})
    stored = json.dumps(json.loads(as_json(project)) | {"version": 1}).encode()
    opened = outcome(open_project(("p", stored)), "profile")
    assert opened.result.reliability == pytest.approx(math.exp(-0.001))
    assert 'without "Qty"' in opened.answer.warnings[0] and '"several"' in opened.answer.warnings[0]


@pytest.mark.parametrize("rows", ["Average,350", "Fleet average,350", "Total,700\nMax,500\nMean,350"])
def test_a_closing_statistic_is_no_tool(rows):
    assert solved(f"Tool,MTBF\nA,200\nB,500\n{rows}\n").reliability == pytest.approx(math.exp(-0.007))


def test_a_name_that_only_sounds_like_a_statistic_counts_and_a_doubtful_one_is_asked_about():
    assert len(solved("Tool,MTBF\nA,200\nB,500\nMax,800\nMoving average,100\n").asts) == 4
    assert "looks like a summary" in refusal(solved, "Tool,MTBF\nA,200\nB,500\nAverage,290\n")


def test_a_count_may_name_its_period():
    assert solved("Tool,Requests (30d),Errors (30d)\nA,999,1\n").unreliability == pytest.approx(1.5 / 1000)


def test_a_guess_goes_by_the_values_and_passes_over_remarks():
    message = refusal(solved, "Comment,Vendor,Chance that it fails,Uses,Fee\nold,A,1 in 200,2,$3\nnew,B,0.5%,1,$4\n")
    assert (
        '"Vendor" is the Tool' in message
        and '"Chance that it fails" is the' in message
        and 'Comment" is' not in message
    )


def test_a_chosen_cost_keeps_the_scale_of_its_heading():
    parts = io.StringIO("Subsystem,Reliability,Mode,Outlay (k€)\nPump,0.9,active,2\n")
    assert reliscope.redundancy(parts, target=0.99, columns={"Cost": "Outlay (k€)"}).cost == 2000


def test_both_figures_are_given_also_when_their_label_changes():
    table = "Subsystem,Reliability,Mode,Cost,Spares on hand\nPump,0.9,active,500,1\n"
    project = Project({"redundancy": inputs("redundancy", table, target="0.995")})
    stored = json.dumps(json.loads(as_json(project)) | {"version": 1}).encode()
    warning = outcome(open_project(("p", stored)), "redundancy").answer.warnings[0]
    assert "Cost of spares was 1,000 and Cost to buy is 500" in warning
