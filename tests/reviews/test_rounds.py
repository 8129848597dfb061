"""A review in several rounds, on the pages."""

import math
import socket
from dataclasses import replace
from types import SimpleNamespace

import msgspec
import psutil
import pytest
import streamlit as st

from reliscope import registry
from reliscope.projects.comments import outdated_verdicts, standing_verdicts
from reliscope.projects.solving import Solver
from reliscope.report.result_changes import moves, recomputed
from reliscope.report.standing import standing_of
from reliscope.report.stored_result import stored_standing
from reliscope.reviews import hosting, network
from reliscope.ui.review import share_links
from tests.helpers import Page
from tests.report.projects import MARKUP, own, project
from tests.reviews.people import KEY, Manager, Review


def shop(rate):
    return project(profile=own("profile", f"Tool,Failure rate\nTill,{rate}\n", target="0.99"))


def result(of):
    return stored_standing(standing_of(Solver(of)))


def shared(of, stored=None):
    return hosting.store().share(of, KEY, result=(stored or result(of)).to_json().decode()).token


def with_profile(stored, **fields):
    return msgspec.structs.replace(
        stored, methods={"profile": msgspec.structs.replace(stored.methods["profile"], **fields)}
    )


def test_two_rounds_under_one_link(reported):
    manager = Manager(shop(0.02)).go_to("share").click("Create review link").click("Create review link")
    (review,) = hosting.store().managed([KEY])
    ana = Review(review.token).comment("Ana", "", "approved").go_to("profile").comment("Ana", MARKUP)
    assert "Approved (1)" in ana.text and "Approved (1)" in manager.run().boxes
    assert "new comment" not in ana.text

    manager.session.edit(registry.load("profile"), shop(0.005).inputs["profile"])
    assert "Out of date: 1 approval of version 1" in manager.run().boxes and "Approved (1)" not in manager.boxes
    assert manager.go_to("profile").session.open_comments == {"profile": 1}
    manager.unfolding("conversation-profile").click("Reply").widget("text_input", "Your name").set_value("Maria")
    manager.widget("text_area", "Your reply").set_value("Measured again")
    assert manager.click("Send and resolve").texts == [MARKUP, "Measured again"]
    assert not manager.session.open_comments
    manager.go_to("share").widget("text_input", "A note for reviewers (optional)").set_value("A better till")
    assert "Version 2 is published" in manager.click("Publish an update").app.success[0].value
    manager.open_tab("Report")
    assert (standing_verdicts(reported), [c.author for c in outdated_verdicts(reported)]) == ([], ["Ana"])

    # Her open tab stays on what she is reading, and takes no verdict on it.
    assert "This is an earlier version" in ana.run().text and "1 new comment" in ana.text
    assert float(ana.figures["Mission reliability"]) == pytest.approx(math.exp(-0.02), abs=1e-5)
    assert "Version 2 has been published" in ana.comment("Ana", "Still fine", "approved").errors
    assert not [button for button in ana.unfolding("conversation-profile").app.button if "Re" in button.label][1:]

    back = Review(review.token, remembered=ana)
    assert "since version 1, which you approved" in back.boxes and "Out of date: 1 approval" in back.text
    figures, cells = (
        back.text.index(row) for row in ("| 0.9802 | 0.99501", "| Tools, Till: Failure rate | 0.02 | 0.005")
    )
    assert back.text.index("| Verdict |") < figures < cells and back.texts == ["A better till"]
    assert "Approved (1)" in back.comment("Ana", "", "approved").text and "Out of date" not in back.text
    assert "0 of 1 target met" in back.set("selectbox", "Version", 1).text
    assert "This is an earlier version" in Review(review.token, "1").text

    # Her own Undo brings back the figures that version 1's approval was of.
    manager.click("Undo").open_tab("Report")
    assert [comment.version for comment in standing_verdicts(reported)] == [1]
    hosting.store().revoke(review.token, [KEY])
    assert all(
        "was revoked" in page.errors and "Shop" not in page.text for page in (back.run(), Review(review.token, "1"))
    )


def test_figures_that_a_later_release_computes_otherwise_are_flagged_and_lose_their_approval(reported):
    now = result(shop(0.005))
    numbers = {name: value / 2 for name, value in now.methods["profile"].numbers.items() if value}
    then = with_profile(now, numbers=numbers, figures={**now.methods["profile"].figures, "Mission reliability": "0.9"})
    token = shared(shop(0.005), msgspec.structs.replace(then, release="0.1.9"))
    hosting.store().add_comment(token, "Ana", "overview", "", "approved")

    review = Review(token)
    assert "published with Reliscope 0.1.9" in review.text and "| Mission reliability | 0.9 | 0.99501" in review.text
    assert "Approved (1)" not in review.text and "Out of date: 1 approval" in review.text
    assert "not the figures that were published" in review.comment("Bo", "", "approved").errors
    manager = Manager(shop(0.005)).go_to("share")
    assert "Today's release computes other figures than version 1" in manager.text
    manager.click("Publish an update").open_tab("Report")
    assert len(reported) == 1 and not standing_verdicts(reported)
    assert "figures differ" not in Review(token).text


def test_new_wording_is_no_new_figure_but_a_move_behind_the_rounding_is():
    now = result(shop(0.005))
    finding = now.methods["profile"]
    assert recomputed(with_profile(now, verdict="Fine", figures={"Old label": "1"}, numbers={"gone": 1}), now) == []
    assert [move.figure for move in recomputed(with_profile(now, status="missed"), now)] == ["Verdict"]
    for factor, count in ((1 + 1e-12, 0), (1 + 1e-7, 1)):
        then = with_profile(now, numbers={"unreliability": finding.numbers["unreliability"] * factor})
        assert len(recomputed(then, now)) == len(moves(then, now)) == count


def test_the_comments_of_one_project_stay_out_of_another(reported):
    token = shared(shop(0.02))
    hosting.store().add_comment(token, "Ana", "profile", "About the shop")
    manager = Manager(replace(shop(0.02), name="Billing")).go_to("profile")
    assert manager.session.comments is None and "About the shop" not in manager.boxes
    assert "Links of other projects" in manager.go_to("share").text
    assert "Publish an update" not in [button.label for button in manager.app.button]
    manager.open_tab("Report")
    assert reported == []
    assert "About the shop" in Manager(shop(0.03)).go_to("profile").boxes


def test_a_version_that_cannot_be_fetched_is_not_named_above_the_figures_of_another(store_file):
    hosting.store().publish(token := shared(shop(0.02)), [KEY], shop(0.005))
    review = Review(token)
    store_file.write_text("This is no database. " * 20)
    assert review.set("selectbox", "Version", 1).widget("selectbox", "Version").value == 2
    assert "could not be opened" in review.app.toast[0].value and "1 of 1 target met" in review.text


def test_an_update_that_was_left_half_way_does_not_publish_later_edits(monkeypatch):
    token, manager = shared(shop(0.02)), Manager(shop(0.005)).go_to("share")
    with monkeypatch.context() as patch:
        patch.setattr(share_links, "result_today", lambda state: st.stop())
        manager.click("Publish an update")
    manager.session.project = shop(0.001)
    assert "Nothing was shared" in manager.run().text
    assert hosting.store().opened(token)[0].newest.number == 1


def test_an_approval_of_one_page_is_not_shown_as_one_of_the_project():
    text = Review(shared(shop(0.02))).go_to("profile").comment("Ana", "", "approved").text
    assert "Approved in part (1)" in text


def test_the_ways_out_give_the_command_and_then_links_for_the_office(monkeypatch):
    cards = {
        "lo": "127.0.0.1",
        "docker0": "172.17.0.1",
        "cable": "10.0.0.9",
        "none": "169.254.1.1",
        "wifi": "192.168.1.7",
    }
    addresses = {name: [SimpleNamespace(family=socket.AF_INET, address=each)] for name, each in cards.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: addresses)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: {name: SimpleNamespace(isup=name != "cable") for name in cards})
    assert network.office_url("http://localhost:8600/app") == "http://192.168.1.7:8600/app"
    options = {"server.address": "localhost"}
    monkeypatch.setattr(st, "get_option", options.get)
    page = Page("share")
    places = [page.text.index(way) for way in ("Send a file", "office network", "192.168.1.7:8501", "on a host")]
    assert places == sorted(places) and page.app.code[0].value == "python run.py --address 0.0.0.0 --port 8501"
    options["server.address"] = "0.0.0.0"
    assert page.click("Create review link").app.code[0].value.startswith("http://192.168.1.7:8501/?review=")
    addresses.clear()
    assert "is on no network" in page.run().text


def test_publishing_resolves_only_the_threads_that_she_has_seen_whole():
    manager = Manager(shop(0.02)).go_to("share").click("Create review link")
    store = hosting.store()
    (review,) = store.managed([KEY])
    for text in ("Seen", "Answered meanwhile"):
        store.add_comment(review.token, "Ana", "profile", text)
    assert "Changes not shared yet" not in manager.go_to("profile").text
    manager.session.edit(registry.load("profile"), shop(0.005).inputs["profile"])
    assert "Changes not shared yet" in manager.run().text

    manager.go_to("share")
    store.add_comment(review.token, "Bo", "profile", "Me too", reply_to=store.opened(review.token)[1][1].id)
    store.add_comment(review.token, "Bo", "profile", "Late")
    manager.click("Publish and resolve 2 comments")
    assert [c.text for c in store.opened(review.token)[1] if c.is_open] == ["Answered meanwhile", "Late"]
    assert "Changes not shared yet" not in manager.go_to("profile").text


def test_a_new_page_shows_its_answer_and_the_whole_project_can_be_approved_there():
    before = shop(0.02)
    manager = Manager(before).go_to("share").click("Create review link")
    (review,) = hosting.store().managed([KEY])
    ana = Review(review.token).comment("Ana", "Give me a plan", "changes requested")
    manager.session.edit(registry.load("plan"), own("plan", "Tool,Effect,Cost\nTill,60%,700\n"))
    manager.run().click("Publish an update")

    back = Review(review.token, remembered=ana)
    assert "| Answer | – | Spend 700 on 1 action to reach the target" in back.text
    assert back.go_to("plan").widget("text_input", "Your name").value == "Ana"
    back.click("Approve the whole project")
    assert "Approved (1)" in manager.go_to("overview").boxes
