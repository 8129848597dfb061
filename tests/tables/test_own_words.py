"""Headings in other languages, rates in words, and what stands under a table."""

import math

import pytest

import reliscope
from tests.helpers import command, refusal


def file(text):
    return "mine.csv", text.encode()


@pytest.mark.parametrize(
    ("text", "rate"),
    [
        ("Anwendung;Ausfälle pro Monat\nA;1,5", 1.5 / 730),
        ("Anwendung;Ausfaelle pro Jahr\nA;3", 3 / 8760),
        ("Logiciel;Temps moyen entre pannes (jours)\nA;30", 1 / 720),
        ("Aplicación;MTBF (horas)\nA;200", 1 / 200),
        ("Applicazione;Guasti al mese\nA;2", 2 / 730),
        ("Applicatie;MTBF\nA;2 weken", 1 / 336),
        ("Tool;Outages per year\nA;3", 3 / 8760),
        ("Tool;Crashes (per week)\nA;0,5", 0.5 / 168),
        ("Tool;How often does it fail?\nA;about twice a month", 2 / 730),
        ("Tool;Failure rate\nA;3 times a year", 3 / 8760),
        ("Tool;Failure rate\nA;once every 3 months", 1 / 2190),
        ("Tool;Failure rate (FIT)\nA;every other week", 1 / 336),
        ("Tool;Failure rate\nA;quarterly", 4 / 8760),
        ("Tool;MTBF;Share of shift in use\nA;100;25%", 0.25 / 100),
        ("Tool;MTBF\nA;100\n;\nSource: the service desk", 1 / 100),
        ("Tool;MTBF\nA;100\nTotal;100\n\nPlanned maintenance is not counted here.", 1 / 100),
    ],
)
def test_one_tool_in_her_words(text, rate):
    assert reliscope.profile(file(text), hours=1).reliability == pytest.approx(math.exp(-rate), abs=1e-12)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Tool,MTBF\nA,100\n,\nThe new search service,", "blank"),
        ("Tool,Failure rate\nA,100\n,\nNote: all rates are in FIT,", "seems to name a unit"),
    ],
)
def test_what_stands_under_a_table_may_matter(text, words):
    assert words in refusal(reliscope.profile, file(text))


def test_numbers_alone_are_never_suggested_for_a_role(tmp_path):
    (path := tmp_path / "parts.csv").write_text("Part,Price,Dostawa\nA,10,200\nB,20,300\n")
    assert "=Dostawa" not in command("redundancy", path, "--target", "0.9").err


@pytest.mark.parametrize(("hours", "share"), [(None, 1), (4380, 0.5)])
def test_a_chance_of_failure_is_not_a_reliability(hours, share):
    text = "Part,Price,Annual failure probability,Mode\nDisk,10,3%,active\n"
    result = reliscope.redundancy(file(text), target=0.999, hours=hours)
    assert result.plan.reliability == pytest.approx(1 - (1 - 0.97**share) ** 2)


def test_reliabilities_that_look_like_chances_of_failure_are_questioned():
    text = "Part,Price,Reliability\nDisk,10,3%\nFan,5,5%\n"
    assert "call it Failure probability" in reliscope.redundancy(file(text), target=0.9).summary()
    both = "Part,Price,Reliability,Failure probability\nDisk,10,0.9,0.3\n"
    assert "do not add up to 1" in refusal(reliscope.redundancy, file(both), target=0.9)


def test_a_count_of_failures_is_no_rate_per_hour():
    assert "Say over what time" in refusal(reliscope.markov, file("Component,Failures,MTTR\nA,4,2\n"))
    yearly = reliscope.markov(file("Machine,Breakdowns per year,MTTR\nA,4,2\n"))
    assert yearly.steady_availability == pytest.approx(2190 / 2192)


def test_a_column_that_names_another_row_is_never_passed_over():
    text = "Component,MTBF,MTTR,Backup for\nFibre,4000,6,\n4G,1500,2,Fibre\nSwitch,9000,4,\n"
    assert 'although "4G" has "Fibre" under "Backup for"' in reliscope.markov(file(text)).summary()


def test_a_plain_list_of_causes_is_one_or_gate():
    result = reliscope.fault_tree(file("Risk ID,Cause,Likelihood\nR1,Late,10%\nR2,Ill,5%\nTotal,,15%\n"))
    assert result.probability == pytest.approx(1 - 0.9 * 0.95)
    assert "At least one of the causes" in result.summary()


def test_an_id_is_explained_by_its_event():
    text = "ID,Event,Parent,Gate,Probability\nG1,No cooling,,OR,\nE1,Pump fails,G1,,0.05\nE2,Leak,G1,,0.01\n"
    summary = reliscope.fault_tree(file(text)).summary()
    assert "“G1” (No cooling) has a chance" in summary and "“E1” (Pump fails) first" in summary


@pytest.mark.parametrize("rest", ["Porte\nDown,0.1,ET\nA,0.2,\nB,0.5,", "Level\nDown,0.1,1\nA,0.2,2\nB,0.5,2"])
def test_a_tree_is_not_taken_for_a_plain_list(rest):
    assert "needs a column" in refusal(reliscope.fault_tree, file(f"Event,Probability,{rest}"))


def test_a_likely_chance_is_not_suggested_as_that_of_failure(tmp_path):
    (path := tmp_path / "kit.csv").write_text("Item,Price,Line total,Chance it lasts\nA,10,200,0.96\nB,20,300,0.9\n")
    assert "Perhaps" not in command("redundancy", path, "--target", "0.9").err


def test_counts_of_failures_say_what_is_added_to_them_and_ask_once_for_their_time():
    result = reliscope.profile(file("Tool,Outages,Months observed\nA,2,12\n"), hours=24)
    assert result.reliability == pytest.approx(math.exp(-24 * 2.5 / 8760))
    assert "half a failure more" in result.summary()
    assert len(refusal(reliscope.profile, file("Tool,Outages,Okres\nA,2,12\nB,3,12\n")).splitlines()) == 1


def test_a_note_about_a_fallback_is_not_passed_over():
    text = "Tool,MTBF,Notes\nCard,900,\nWallet,700,fallback for Card\n"
    assert '"Notes" was not used' in reliscope.profile(file(text)).summary()


def test_duty_and_standby_are_a_redundancy():
    result = reliscope.markov(file("Component,Duty,Standby,MTBF,MTTR\nA,1,1,90,10\nB,2,0,990,10\n"))
    assert result.steady_availability == pytest.approx((1 - 0.1**2) * 0.99**2)


def test_the_column_that_parents_cite_holds_the_names():
    text = "Ref,Event,Feeds into,Gate,Probability\nT,Spill,,AND,\nA,Valve,T,,0.1\nB,Alarm,T,,0.2\n"
    assert reliscope.fault_tree(file(text)).probability == pytest.approx(0.02)


@pytest.mark.parametrize(
    ("heading", "cells", "is_named"),
    [("Assigned to", "Ana Ana Bo", False), ("Assigned servers", "2 3 4", True), ("Monthly cost", "20 30 40", False)],
)
def test_people_and_costs_do_not_crowd_out_the_columns_that_matter(heading, cells, is_named):
    text = f"Tool,MTBF,{heading}\n" + "".join(f"T{n},100,{cell}\n" for n, cell in enumerate(cells.split()))
    assert ("was not used" in reliscope.profile(file(text)).summary()) == is_named
