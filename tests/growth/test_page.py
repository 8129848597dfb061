"""The Failure history page, its words, and its links to the other pages."""

import numpy as np
import pytest
from scipy import integrate, stats

from engine.project import Entry, Inputs, Project, json_file
from reliscope import registry
from reliscope.api.running import run
from reliscope.projects.solving import Solver
from tests.growth.test_tables import TRACKER
from tests.helpers import Page

OUTAGES = "Outage start,Outage end,Service\n2026-03-02 10:00,2026-03-02 12:00,A\n2026-03-05 10:00,2026-03-05 16:00,A\n"
WINDOW = {"since": "2026-03-01", "until": "2026-03-10"}
# Two failures in 240 h.
RATE = stats.gamma(2.5, scale=1 / 240)


def solved(key, table, **settings):
    def inputs(method, text, given):
        return Inputs(
            tuple(map(Entry, registry.find_in_files([("t.csv", text.encode())], [registry.load(method)]))), given
        )

    project = Project({"growth": inputs("growth", OUTAGES, WINDOW), key: inputs(key, table, settings)})
    return Solver(project).outcome(registry.load(key))


def failing(hours):
    return lambda rate: -np.expm1(-hours * rate)


@pytest.mark.parametrize(
    ("key", "table", "settings", "failure"),
    [
        ("profile", "Tool,Failure rate\nX,record: A\n", {"hours": "10"}, failing(10)),
        ("profile", "Tool,MTBF\nX,record: A\nY,record: A\n", {"hours": "10"}, failing(20)),
        ("fault_tree", "Name,Type,Inputs,Failure rate\nTop,or,X,\nX,event,,record: A\n", {"hours": "10"}, failing(10)),
        ("markov", "Component,Failure rate,MTTR\nX,record: A,record repair: A\n", {}, lambda r: 4 * r / (1 + 4 * r)),
    ],
)
def test_a_linked_rate_brings_its_distribution(key, table, settings, failure):
    sampled = solved(key, table, **settings).sampled
    assert np.quantile(sampled.failure, [0.05, 0.95]) == pytest.approx(failure(np.array(RATE.interval(0.9))), rel=3e-3)
    assert sampled.failure.mean() == pytest.approx(
        integrate.quad(lambda r: failure(r) * RATE.pdf(r), 0, 1)[0], rel=3e-3
    )


def test_spares_are_sized_for_a_linked_rate():
    outcome = solved("redundancy", "Subsystem,Cost,Failure rate\nX,1,record: A\n", hours="100", target="0.95")
    spares = next(count for count in range(9) if stats.poisson.cdf(count, 100 * RATE.mean()) >= 0.95)
    assert outcome.to_json()["optimum"]["spares"] == {"X": spares}
    assert outcome.sampled.failure.std() > 0


def test_a_broken_link_says_why():
    assert 'Failure history has no record "B"' in str(solved("profile", "Tool,Failure rate\nX,record: B\n").error)
    twice = solved("profile", "Tool,Failure rate,Error factor\nX,record: A,3\n")
    assert "the link already says how sure" in str(twice.error)


def test_an_export_alone_leads_to_a_mission_reliability_and_the_next_one_updates_it():
    page = Page().upload(OUTAGES)
    assert page.app.title[0].value == "Failure history"
    page.click("Get the mission reliability")
    profile = registry.load("profile")
    # From 2 March to the end of the last outage.
    assert page.session.outcome(profile).result.unreliability == pytest.approx(-np.expm1(-2.5 / 88))
    page.go_to("growth").upload(OUTAGES + "2026-03-11 23:00,2026-03-12 00:00,B\n")
    assert page.session.outcome(profile).result.unreliability == pytest.approx(-np.expm1(-(2.5 + 1.5) / 240))


def test_names_of_people_are_not_stored():
    page = Page("growth").upload(TRACKER)
    assert page.figures["Failures counted"] == "3"
    stored = json_file.dump_project(page.session.project)
    assert b"Billing" in stored and b'"ben"' not in stored and b"hangs" not in stored


def test_nor_are_they_stored_with_a_table_that_is_loaded_despite_its_faults():
    page = (
        Page("growth").upload("Date,Tool,Assignee\n2026-03-02,#REF!,ben\n").click("Load it anyway and correct it here")
    )
    assert page.session.inputs(registry.load("growth")).tables[0].headings == ("Date", "Tool")


def test_the_page_asks_which_comes_first_and_whether_tickets_are_outages():
    page = Page("growth").upload(
        "Opened,Closed\n03/04/2026 10:00,03/04/2026 12:00\n05/04/2026 10:00,05/04/2026 14:00\n"
    )
    assert "could be 3 April or 4 March" in page.errors
    assert "MTTR" not in page.click("Day first").figures
    assert page.click("Are these outages? Count them as down until closed").figures["MTTR"] == "3 h"


@pytest.mark.parametrize(
    ("table", "until", "words"),
    [
        ("Failure time (h)\n900\n", "100", "No failure so far"),
        ("Failure time (h)\n50\n", "100", "A trend needs 5 failures, and there are 1"),
        ("Failure time (h)\n" + "50\n" * 9, "100", "no clear trend"),
        ("Failure time (h)\n" + "100\n" * 9, "", "no release date while failures rise"),
        ("Week,Failures\n1,40\n2,0\n3,0\n4,0\n", "", "getting rarer"),
        ("Week,Failures\n1,40\n", "", "more than one period"),
    ],
)
def test_every_view_of_an_awkward_record_draws(table, until, words):
    page = Page("growth").upload(table).set("text_input", "Target rate", "1 per 1000 h")
    assert words in page.set("text_input", "Until", until).text
    for tab in next(iter(page.app.get("tab_container"))).children.values():
        assert not page.open_tab(tab.label).errors


def test_both_targets_get_a_verdict():
    targets = {"target_rate": "1 a week", "target_availability": 0.96}
    rate, availability = run(registry.load("growth"), [("log.csv", OUTAGES.encode())], WINDOW | targets).answer.verdicts
    assert rate.today.chance == pytest.approx(RATE.cdf(1 / 168))
    assert str(rate) == "Target of at most 1 a week too close to call"
    assert (availability.today.value, availability.call.value) == (pytest.approx(1 - 8 / 240), "met")


def test_a_target_by_the_month_is_queried_where_time_is_running_time():
    counts = [("weeks.csv", b"Week,Failures,Hours tested\n1,3,42\n2,1,42\n")]
    (warning,) = run(registry.load("growth"), counts, {"target_rate": "10 a month"}).answer.warnings
    # A quarter of the time runs, so 10 in a calendar month is 10 in 182.5 h.
    assert "10 per 730 hours of running. For 10 a calendar month, enter 5.48 per 100 h." in warning
