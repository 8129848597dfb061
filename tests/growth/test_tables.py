"""Logs, failure times and counts as people keep them."""

import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import growth
from engine.growth.record import Outages
from reliscope import registry
from tests.helpers import command, read, refusal, workbook

TRACKER = """Summary,Issue key,Issue Type,Resolution,Priority,Created,Resolved,Component/s,Component/s,Assignee,Site
"Fails, then
hangs",A-1,Bug,Fixed,High,20/Jan/26 1:00 PM,20/Jan/26 3:00 PM,Billing,Search,ana,North
b,A-2,Story,Done,Low,,,Billing,,ben,North
c,A-3,Bug,Duplicate,High,05/Jan/26 1:00 PM,,Search,,ana,North
Summary,Issue key,Issue Type,Resolution,Priority,Created,Resolved,Component/s,Component/s,Assignee,Site
d,A-4,Bug,Won't Fix,Low,10/Jan/26 6:00 AM,10/Jan/26 10:00 AM,Search,,ben,South
e,A-5,Defect,Fixed,High,02/Jan/26 12:00 AM,02/Jan/26 6:00 AM,,,ben,South
"""
MARCH = {"since": "2026-03-01", "until": "2026-03-10"}


def analyse(*texts, **options):
    return growth.analyse(read(growth.TABLES, *texts), **options)


def test_a_tracker_export_counts_only_failures():
    result = analyse(TRACKER)
    assert result.record.times.tolist() == [0, 8 * 24 + 6, 18 * 24 + 13]
    assert {name: tool.failures for name, tool in result.tools.items()} == {
        "(no tool given)": 1,
        "Billing": 1,
        "Search": 1,
    }
    assert '1 with Issue Type "Story" and 1 with Resolution "Duplicate"' in result.remarks[0]
    assert result.mttr is result.availability is None
    assert analyse(TRACKER, closed_is_restored=True).mttr == 4


@pytest.mark.parametrize(
    ("filters", "failures"),
    [
        ({"only": ["Priority: high"]}, 2),
        ({"only": ["Priority=High", "Site: South"]}, 1),
        ({"only": ["Resolution: Fixed", "Resolution: Duplicate"]}, 3),
        ({"leave_out": ["Tool: (blank)", "Site: North"]}, 1),
    ],
)
def test_any_column_filters(filters, failures):
    assert analyse(TRACKER, **filters).failures == failures


def test_a_filter_that_matches_nothing_is_not_passed_over():
    assert 'Did you mean "Priority: High"' in refusal(analyse, TRACKER, only=["Priority: Hihg"])
    assert "names no column" in refusal(analyse, TRACKER, leave_out=["Urgent"])
    assert "leaves nothing out" in analyse(TRACKER, leave_out=["Priority: Trivial"]).reading.warnings[0]


def test_a_tool_without_a_counted_failure_keeps_a_rate_unless_it_is_filtered_out():
    assert analyse(TRACKER, only=["Priority: High"]).tools["Search"].rate == pytest.approx(0.5 / (18 * 24 + 13))
    assert "Search" not in analyse(TRACKER, leave_out=["Tool: Search"]).tools


def test_labels_are_read_one_by_one():
    labels = ["bug", '"bug, duplicate"', "enhancement", '"enhancement, bug"', ""]
    text = "created_at,labels\n" + "".join(f"2026-03-0{n}T10:00:00Z,{each}\n" for n, each in enumerate(labels, 1))
    assert (analyse(text).failures, analyse(text, only=["labels: bug"]).failures) == (3, 3)


@pytest.mark.parametrize(
    ("heading", "counted", "other"),
    [
        ("Severity", "major", "enhancement"),
        ("Category", "Change", "Inquiry / Help"),
        ("What", "Down", "Up"),
        ("Grund", "Netz", "Scheduled upgrade"),
        ("State", "CRITICAL", "OK"),
        ("Attempt", "HARD", "SOFT"),
        ("Parent incident", "", "INC001"),
    ],
)
def test_a_row_that_is_plainly_no_failure_is_known_under_any_heading(heading, counted, other):
    result = analyse(f"Began,{heading}\n2026-03-02 10:00,{counted}\n2026-03-03 10:00,{other}\n")
    assert (result.failures, result.remarks[0].startswith("Not counted as failures: 1 with")) == (1, True)


def test_what_counts_though_many_would_not_count_it_is_named():
    assert analyse(TRACKER).remarks[1] == """Counted, unless you filter them out: 1 with Resolution "Won't Fix"."""


def test_unknown_types_are_named_and_outages_that_are_over_still_count():
    assert (
        '1 with Type "Vika" and 1 with Type "Toive"'
        in analyse("Date,Type\n2026-03-02,Vika\n2026-03-03,Toive\n").remarks[0]
    )
    assert analyse("Date,Status\n" + "2026-03-02,Up\n" * 6 + "2026-03-09,Down\n").failures == 7


def test_a_monitors_up_rows_are_part_of_the_window():
    log = "Status,From,To\nUp,2026-03-01 00:00,2026-03-04 00:00\nDown,2026-03-04 00:00,2026-03-05 00:00\n"
    assert analyse(log + "Up,2026-03-05 00:00,2026-03-11 00:00\n").availability == 0.9


def test_a_bug_is_dated_by_its_report_and_not_by_the_work_on_it():
    result = analyse("Created,Started,Tool\n2026-03-02 10:00,2026-03-04 10:00,Login\n2026-03-05 10:00,,login\n")
    assert (result.record.times.tolist(), list(result.tools)) == ([10, 82], ["Login"])
    assert analyse("Created,Started\n2026-03-02 10:00,2026-03-02 09:00\n").record.times.tolist() == [9]


def test_a_system_that_is_mostly_down_is_queried():
    assert "down for most of the time" in analyse("Start,End\n2026-03-02 10:00,2026-03-09 10:00\n").remarks[-1]


def test_a_meter_starts_where_the_test_does_and_dates_make_a_log():
    rig = analyse("Hour meter,Result\n1200,Start\n1250,Fail\n2000,End\n").record
    assert (rig.times.tolist(), rig.hours) == ([50], 800)
    assert analyse("Failure time,Service\n2026-03-02 10:00,A\n").record.times.tolist() == [10]


def test_numbers_beside_irregular_dates_are_no_counts():
    assert analyse("Date,Customers,Calls\n2026-03-02,40,7\n2026-03-03,12,1\n2026-03-19,5,2\n").failures == 3


def test_a_role_that_the_table_lacks_is_refused(tmp_path):
    (path := tmp_path / "log.csv").write_text("Date,Effort\n2026-03-02,5\n2026-03-09,8\n")
    assert "which has no" in command("growth", path, "--column", "Hours tested=Effort").err
    assert command("growth", path, "--column", "New failures=Effort", "--json").json["failures"] == 13


def test_exports_that_overlap_count_each_ticket_once():
    assert analyse(TRACKER, TRACKER).failures == 3


def test_both_days_of_the_window_count_whole():
    log = "Began\n2026-02-28 23:59\n2026-03-01 00:00\n2026-03-10 23:59\n2026-03-11 00:00\n"
    assert (analyse(log, **MARCH).failures, analyse(log, **MARCH).hours) == (2, 240)
    assert "is not after the start" in refusal(analyse, log, since="2026-03-05", until="2026-03-01")
    assert "neither a date nor" in refusal(analyse, log, until="spring")


def test_use_scales_the_hours_but_not_the_downtime():
    result = analyse("Start,End\n2026-03-02 10:00,2026-03-02 22:00\n", **MARCH, hours_per_week=42, copies=8, ahead=24)
    assert (result.hours, result.forecast.hours, result.availability) == (480, 48, 0.95)


def test_a_date_that_could_be_read_two_ways_is_asked_about():
    log = "Date,Service\n03/04/2026,A\n05/04/2026,A\n"
    assert 'row 2, column "Date": "03/04/2026" could be 3 April or 4 March' in refusal(analyse, log)
    assert (analyse(log, dates="dmy").hours, analyse(log, dates="mdy").hours) == (3 * 24, 62 * 24)
    assert analyse(log + "13/04/2026,A\n").hours == 11 * 24
    assert "Write all dates alike" in refusal(analyse, log + "13/04/2026,A\n04/14/2026,A\n")
    assert "the other order is chosen" in refusal(analyse, log + "13/04/2026,A\n", dates="mdy")
    assert analyse("Created,Resolved\n03/04/2026,03/25/2026\n03/05/2026,\n").hours == 48


def test_dates_that_a_spreadsheet_has_half_converted_are_warned_of():
    log = "Date\n2026-01-03\n2026-05-03\n2026-11-03\n3/14/2026\n3/20/2026\n3/28/2026\n"
    assert "swapped day and month" in analyse(log).reading.warnings[0]


def test_a_slip_in_a_year_is_warned_of():
    log = "Date\n2062-03-01\n" + "".join(f"2026-03-{day:02}\n" for day in range(2, 12))
    assert "Row 2 is dated 2062-03-01" in analyse(log).reading.warnings[0]


@pytest.mark.parametrize(
    "log",
    [
        "Outage start,Outage end\n2026-03-02 23:30,2026-03-03 01:00\n2026-03-05 10:00,2026-03-05 10:30\n",
        "Date,Start time,End time\n2026-03-02,23:30,01:00\n2026-03-05,10:00 AM,10:30 AM\n",
        "Start date,Start time,End date,End time\n2026-03-02,23:30,2026-03-03,1:00\n2026-03-05,10:00,,10:30\n",
        "Start date,End date\n2026-03-02 23:30,2026-03-03 01:00\n2026-03-05 10:00,2026-03-05 10:30\n",
        "Date;Service;Downtime (min)\n2026-03-02;A;90\n2026-03-05;A;30,0\n",
        "When,Duration\n2026-03-02 23:30,1h 30m\n2026-03-05 10:00,0:30:00\n",
        "Started,Ended,Type\n2026-03-03T00:30+01:00,2026-03-03T01:00Z,Outage\n2026-03-05 10:00,2026-03-05 10:30,\n"
        "2026-03-06 10:00,2026-03-06 18:00,Planned maintenance\n",
        workbook(
            Log=[
                ["Date", "Time down", "Time up"],
                [(dt.date(2026, 3, 2), "dd/mm/yy"), (dt.time(23, 30), "h:mm"), (dt.time(1), "h:mm")],
                [(dt.date(2026, 3, 5), "dd/mm/yy"), (dt.time(10), "h:mm"), (dt.time(10, 30), "h:mm")],
            ]
        ),
    ],
    ids=range(8),
)
def test_ways_to_keep_an_outage_log(log):
    result = analyse(log, **MARCH)
    assert (result.failures, result.mttr, result.downtime) == (2, pytest.approx(1), pytest.approx(2))


def test_an_open_outage_lasts_to_the_end_and_one_from_before_is_down_time_but_no_failure():
    log = "Start,End\n2026-02-28 20:00,2026-03-01 02:00\n2026-03-02 10:00,2026-03-02 14:00\n2026-03-10 18:00,\n"
    result = analyse(log, **MARCH)
    assert (result.failures, result.mttr, result.availability) == (2, 4, pytest.approx(1 - 12 / 240))
    assert "row 4 has no end" in result.reading.warnings[0]


@given(st.lists(st.tuples(st.integers(-20, 99), st.none() | st.integers(0, 40)), max_size=8))
def test_downtime_is_the_hours_in_which_any_outage_is_on(outages):
    starts = np.array([start for start, _ in outages], dtype=float)
    ends = np.array([np.nan if length is None else start + length for start, length in outages], dtype=float)
    down = sum(
        any(start <= hour and not end <= hour for start, end in zip(starts, ends, strict=True)) for hour in range(100)
    )
    assert Outages(starts, ends, 100.0).downtime == down


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Start,End\n2026-03-02 10:00,2026-03-02 11:00\n2026-03-09 10:00,2026-03-08 11:00\n", 'row 3, column "End"'),
        ("Created,Tool\n2026-03-02,A\nlast week,A\n", 'row 3, column "Created": "last week" is no date'),
        ("Created,Tool\n2026-03-02,A\n,A\n", 'row 3, column "Created": this is blank'),
        ("Date,Duration\n2026-03-02,45\n", "its unit is not stated"),
        ("Date,Duration\n2026-03-02,a while\n", 'row 2, column "Duration": "a while" is no length of time'),
        ("Failure time (h)\n0\n0\n", "has no length"),
        ("Week,Failures\n1,3\n2,7\n3,7\n4,12\n5,13\n", "may be cumulative"),
        ("Week,Cumulative failures\n1,3\n2,2\n", 'row 3, column "Cumulative failures": the running total is lower'),
        ("Week,Failures\n1,3\n2,\n", 'row 3, column "Failures": this is blank'),
        ("Sprint,Bugs\n1,3\n2,1\n", "how long a period lasts"),
        ("Week,Failures,Hours tested\n1,3,40\n2,1,0\n", "but no hours"),
        ("Week,Tool,Failures,Hours tested\n1,A,3,40\n1,B,1,10\n", "other hours"),
        ("Day,Failures\n1,1\n999999,1\n", "the limit is 50,000"),
    ],
)
def test_bad_input_names_its_place(table, message):
    assert message in refusal(analyse, table)


@pytest.mark.parametrize(
    "table",
    [
        "Failure time (h)\n1.5\n4\n4\n10\n",
        "Failure time (h)\n1,5\n4\n4\n10\n",
        "Failure,Time between failures (min)\n1,90\n2,150\n3,0\n4,360\n",
        "Date,Hour meter (h),Result\n2026-03-02,0,START\n" + "".join(f"2026-03-03,{h},FAIL\n" for h in (1.5, 4, 4, 10)),
        "No.,Time (s)\n4,36000\n3,14400\n2,14400\n1,5400\n",
    ],
)
def test_ways_to_give_failure_times(table):
    assert analyse(table).record.times.tolist() == [1.5, 4, 4, 10]
    assert analyse(table, since="2", until="480 min").record.times.tolist() == [2, 2]


@pytest.mark.parametrize(
    ("table", "days"),
    [
        ("Day,Failures\n1,5\n2,0\n3,2\n", [1, 2, 3]),
        ("Day,Failures\n3,2\n1,5\nTotal,7\n", [1, 2, 3]),
        ("Week,Cumulative defects\n1,5\n2,5\n3,7\n", [7, 14, 21]),
        ("Period,Bugs found\nWeek 52,5\nWeek 1,0\nWeek 2,2\n", [7, 14, 21]),
        ("Week,Failures per week\n2026-W53,5\n2027-W02,2\n", [7, 14, 21]),
        ("Week ending,Tool,Failures\n2026-03-08,A,4\n2026-03-08,B,1\n2026-03-22,A,2\n", [7, 14, 21]),
        ("Month,Incidents\nJan 2026,5\nFeb 2026,0\nMar 2026,2\n", [31, 59, 90]),
        ("Month,Incidents\nJan-25,5\nMar-25,2\n", [31, 59, 90]),
        ("Date,Failures\n2026-01-31,5\n2026-02-28,0\n2026-03-31,2\n", [31, 59, 90]),
        ("Sprint,Failures,Test hours\nAlpha,5,24\nBreak,0,0\nBeta,0,72\nGamma,2,24\n", [1, 4, 5]),
        (
            "Sprint,Start,End,Bugs found,Bugs fixed\nSprint 21,2026-03-02,x,5,1\n"
            "Sprint 22,2026-03-16,x,0,4\nSprint 23,2026-04-06,x,2,2\n",
            [14, 35, 52.5],
        ),
        ("Week,Web,API,Total\n1,4,1,5\n2,0,,0\n3,,2,2\n4,,,\n", [7, 14, 21]),
        ("Date,Web,API\n2026-03-02,4,1\n2026-03-09,0,0\n2026-03-16,0,2\n", [7, 14, 21]),
        ("Severity,Wk 52,Wk 1,Wk 2\nMajor,4,0,0\nMinor,1,0,2\nTotal,5,0,2\n", [7, 14, 21]),
        ("Cumulative hours,Failures\n24,5\n96,0\n120,2\n", [1, 4, 5]),
    ],
)
def test_ways_to_give_counts(table, days):
    record = analyse(table).record
    assert (record.counts.tolist(), (record.ends / 24).tolist()) == ([5, 0, 2], days)


def test_a_window_keeps_whole_periods_and_quiet_time_after_them():
    table = "Week ending,Failures\n2026-03-08,5\n2026-03-15,1\n2026-03-22,2\n"
    assert analyse(table, since="2026-03-09", until="2026-03-20").record.counts.tolist() == [1]
    later = analyse(table, until="2026-03-24").record
    assert (later.counts.tolist(), later.hours) == ([5, 1, 2, 0], 23 * 24)


@pytest.mark.parametrize(
    ("table", "key"),
    [
        ("Tool,Failure rate,Date,Status,Type,Priority\nA,0.001,2026-03-02,Live,Web,High\n", "asts"),
        ("Tool,Time between failures\nA,1000\n", "asts"),
        ("Date,Service,Downtime (min)\n2026-03-02,A,90\n", "failure_log"),
        ("Failure time,Service\n2026-03-02 10:00,A\n", "failure_log"),
        ("Date,Failures,Severity,Type\n2026-03-02,3,High,Bug\n", "failure_counts"),
        (TRACKER, "failure_log"),
    ],
)
def test_a_date_alone_does_not_take_a_sheet_from_another_method(table, key):
    assert [raw.key for raw in registry.find_in_files([("t.csv", table.encode())], registry.load_all())] == [key]


def test_a_change_log_beside_other_tables_is_no_failure_log():
    book = workbook(
        Tools=[["Tool", "MTBF"], ["A", 100]], Changes=[["Date", "Author", "Version"], ["2026-03-02", "x", 1]]
    )
    assert [raw.key for raw in registry.find_in_files([("t.xlsx", book)], registry.load_all())] == ["asts"]


def test_the_command_gives_each_tool_the_systems_keys(tmp_path):
    (path := tmp_path / "log.csv").write_text("Date,Service\n03/04/2026,Login\n05/04/2026,Login\n")
    assert "--dates dmy" in command("growth", path).err
    found = command("growth", path, "--dates", "dmy", "--since", "2026-04-01", "--until", "2026-04-30", "--json").json
    assert (found["hours"], found["rate"], found["hours_to_target"]) == (720, pytest.approx(2.5 / 720), None)
    assert found["tools"]["Login"].items() <= found.items()
