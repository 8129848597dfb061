"""Logs in other languages, with the time of day apart, kept by hand, or exported as JSON."""

import json

import pytest

from engine import growth
from reliscope.projects.files import is_project
from tests.helpers import Page, command, read, refusal


def analyse(text, **options):
    return growth.analyse(read(growth.TABLES, text), **options)


@pytest.mark.parametrize(
    ("headings", "planned", "long"),
    [
        ("Date;Équipement;Type d'intervention;Durée d'arrêt", "Préventif", "4h40"),
        ("Datum;Anlage;Auftragsart;Stillstand", "Wartung", "4 Stunden 40 Minuten"),
        ("Fecha;Máquina;Tipo de mantenimiento;Tiempo de parada", "Preventivo", "4:40"),
        ("Date;Asset;Work Type;Time lost", "PM", "280 min"),
    ],
)
def test_planned_work_is_no_failure(headings, planned, long):
    rows = f"13/01/2026;A;x;{long}\n14/01/2026;A;{planned};1:00\n15/01/2026;B;x;0:20\n"
    result = analyse(f"{headings}\n{rows}")
    assert (result.failures, result.downtime) == (2, pytest.approx(5))


def test_a_time_of_day_is_known_by_its_cells_and_a_blank_day_is_that_above():
    text = "Date,Stop,Minutes lost\n2026-03-02,09:00,60\n,09:30,60\n,15:00,30\n2026-03-03,22:00,30\n"
    result = analyse(text)
    assert result.record.times.tolist() == [9, 9.5, 15, 46]
    assert result.downtime == pytest.approx(1.5 + 0.5 + 0.5)


def test_a_length_of_time_is_not_taken_for_a_time_of_day():
    result = analyse("Date,Wait\n2026-03-02,0:45\n2026-03-03,2:10\n2026-03-04,1:00\n")
    assert result.record.times.tolist() == [12, 36, 60]


def test_an_end_may_have_its_day_and_time_apart_too():
    text = "Störungsbeginn;Störungsbeginn (Zeit);Störungsende;Störungsende (Zeit)\n18.01.2026;20:00;20.01.2026;09:00\n"
    assert analyse(text).downtime == pytest.approx(37)


def test_outages_without_a_time_of_day_hide_no_downtime_but_a_repeated_ticket_counts_once():
    rows = "1,2026-03-02,2\n2,2026-03-02,3\n2,2026-03-02,3\n3,2026-03-04,1\n"
    result = analyse(f"ID,Date,Downtime (h)\n{rows}")
    assert (result.failures, result.downtime, result.mttr) == (3, pytest.approx(6), pytest.approx(2))


def test_a_state_that_is_not_known_is_named_beside_the_answer():
    result = analyse("Created,Status\n2026-03-02,Closed\n2026-03-03,XCL\n2026-03-04,In Progress\n")
    assert result.remarks == ('Counted, unless you filter them out: 1 with Status "XCL".',)


RIG = "Date,Rig hours,Event\n2026-01-05,100,Failure\n2026-01-20,250,Inspection\n2026-02-01,400,End of test\n"


def test_running_hours_can_be_chosen_beside_a_date(tmp_path):
    (path := tmp_path / "rig.csv").write_text(RIG)
    found = command("growth", path, "--column", "Failure time=Rig hours", "--json").json
    assert (found["failures"], found["hours"]) == (1, 400)


def test_dates_are_suggested_under_any_heading_and_numbers_never(tmp_path):
    (path := tmp_path / "log.csv").write_text("Lp,Przestój,Wystąpienie\n1,30,2026-01-05 10:00\n2,45,2026-01-09 11:00\n")
    assert command("growth", path).err.endswith('--column "Began=Wystąpienie".\n')


def test_a_running_total_that_goes_up_and_down_is_refused():
    assert "goes up and down" in refusal(analyse, "Cumulative hours,New failures\n50,1\n20,2\n90,3\n")


def test_the_page_names_a_telling_column_that_the_project_does_not_keep():
    rows = "".join(
        f"2026-03-0{n},{'Awaria' if n % 2 else 'Przegląd'},{'Jan' if n < 4 else 'Ewa'}\n" for n in range(1, 8)
    )
    page = Page("growth").upload(f"Date,Rodzaj,Assignee\n{rows}")
    assert 'Not used: "Rodzaj" (Awaria, Przegląd). If one says which rows count' in page.text


def issue(day, *labels):
    return {"number": day, "createdAt": f"2026-03-{day:02}T00:00:00Z", "labels": [{"name": each} for each in labels]}


def jira(day, kind):
    return {
        "key": f"A-{day}",
        "fields": {"created": f"2026-03-{day:02}T00:00:00.000+0000", "issuetype": {"name": kind}},
    }


ISSUES = [issue(1, "bug", "ui"), issue(2, "enhancement"), issue(3, "bug", "duplicate"), issue(5)]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(ISSUES),
        json.dumps({"page": {"name": "Shop"}, "links": [{"a": 1}], "incidents": ISSUES}, indent=1),
        "\n".join(map(json.dumps, ISSUES)),
        json.dumps({"total": 3, "issues": [jira(1, "Bug"), jira(2, "Story"), jira(5, "Bug")]}),
    ],
)
def test_a_json_export_is_a_log_and_no_project(text):
    assert not is_project(text.encode())
    assert analyse(text).record.times.tolist() == [0, 96]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('[{"created": "2026-03-01"},\n{"crea', "not JSON at line 2"),
        ('[{"a":' + "[" * 100_000, "not JSON"),
        ('[{"a": 1}' + ",{}" * 300_000 + "]", "past the limit"),
        ('[{"created": "\\ud800"}]', "is no date"),
    ],
    ids=["cut", "deep", "large", "surrogate"],
)
def test_bad_json_is_refused_in_words(text, words):
    assert words in refusal(analyse, text)


def test_a_row_of_data_is_not_taken_for_the_header(tmp_path):
    (path := tmp_path / "log.csv").write_text(
        "Gereed,Aangemeld,Toestand\n2026-03-04,2026-03-01,dicht\n2026-03-09,2026-03-05,open\n,2026-03-20,open\n"
    )
    assert command("growth", path).err.endswith('--column "Began=Aangemeld".\n')


def test_weekly_dates_are_not_suggested_as_a_log(tmp_path):
    (path := tmp_path / "weeks.csv").write_text("Week ending,Zgłoszone\n2026-03-06,9\n2026-03-13,5\n2026-03-20,2\n")
    assert command("growth", path).err.endswith('--column "New failures=YOUR HEADING".\n')


def test_the_day_is_known_by_its_cells_beside_a_time_of_day():
    assert analyse("Data,Início\n2026-03-02,09:00\n2026-03-04,10:00\n").record.times.tolist() == [9, 58]


def test_of_test_runs_only_the_failed_count():
    states = ["Failed", "Passed", "Blocked", "Retest", "Failed"]
    rows = "".join(f"2026-03-0{day},{state},PAY-{day},2m\n" for day, state in enumerate(states, 1))
    assert analyse(f"Tested On,Status,Defects,Elapsed\n{rows}").failures == 2


def test_a_column_that_takes_rows_out_names_the_words_that_it_does_not_know():
    kinds = ["Panne", "Maintenance préventive", "Changement de série", "Panne"]
    result = analyse("Date;Motif\n" + "".join(f"2026-03-0{day};{kind}\n" for day, kind in enumerate(kinds, 1)))
    assert result.remarks[1] == 'Counted, unless you filter them out: 1 with Motif "Changement de série".'


def test_a_column_that_she_filters_by_is_not_called_unused(tmp_path):
    (path := tmp_path / "log.csv").write_text("Date,Rodzaj\n2026-03-01,a\n2026-03-02,b\n2026-03-09,a\n")
    assert '"Rodzaj" (a, b) was not used' in command("growth", path).out
    assert "not used" not in command("growth", path, "--only", "Rodzaj: a").out


@pytest.mark.parametrize("heading", ["Downtime (hh:mm)", "Stilstand (uur:min)", "Duration [h]:mm"])
def test_hours_and_minutes_are_a_downtime_and_numbered_blank_rows_are_none(heading):
    assert analyse(f"No.,Date,{heading}\n1,2026-01-03,1:30\n2,2026-01-05,0:30\n3,,\n4,,\n").downtime == pytest.approx(2)
