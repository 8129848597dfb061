import csv
import io
import random
import re
import subprocess
import sys
from dataclasses import replace

import pytest
import streamlit as st
from streamlit.runtime.secrets import Secrets
from streamlit.testing.v1.util import patch_config_options

from engine.project.json_file import fingerprint
from reliscope import registry
from reliscope.projects.comments import Comment, standing_verdicts
from reliscope.projects.example import example_project
from reliscope.projects.files import as_json, open_project
from reliscope.reviews import hosting, tokens
from reliscope.reviews.model import now
from reliscope.ui.review import review_comments
from tests.browser import driver
from tests.helpers import Page, unescaped
from tests.report.projects import ONE_TOOL, own, project
from tests.reviews.people import KEY, Manager, Review


@pytest.fixture
def token():
    return hosting.store().share(example_project(), KEY).token


def test_the_store_is_neither_imported_nor_made_until_a_link_is(store_file):
    script = (
        "import sys; from tests.helpers import Page\n"
        "page = Page('share').open_tab('Report')\n"
        "assert 'sqlalchemy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], cwd=driver.ROOT, check=True)
    assert not store_file.parent.exists()
    Page("share").click("Create review link")
    assert store_file.exists()


def test_every_page_of_a_review_is_read_only_under_the_banner(token):
    review = Review(token)
    for key in [*registry.names(), "overview"]:
        app = review.go_to(key).app
        assert f"Fingerprint {fingerprint(example_project())}" in review.text
        labels = {button.label for button in app.button if not button.disabled and "Approve" not in button.label}
        assert labels == {"Try changes", "Ask for changes", "Comment only"}
        assert [box.label for box in app.text_input if not box.disabled] == ["Your name"]
        assert not app.file_uploader


def test_a_trial_copy_gives_no_verdict_and_leaves_the_snapshot_alone(token, reported):
    hosting.store().add_comment(token, "Bo", "profile", "", "approved")
    review = Review(token).go_to("profile")
    shared = review.figures
    tried = review.click("Try changes").set("text_input", "Hours per activity", "72").figures
    assert tried != shared
    assert review.widget("button", "Approve this page").disabled and review.widget("button", "Ask for changes").disabled
    assert "Your trial copy" in review.go_to("share").open_tab("Report").text
    assert reported == []

    review.click("Back to what was shared").open_tab("Report")
    assert [(comment.author, comment.page, comment.verdict) for comment in reported] == [("Bo", "profile", "approved")]
    assert review.go_to("profile").figures == shared
    assert review.click("Try changes").figures == tried

    hosting.store().revoke(token, [KEY])
    assert "was revoked" in review.run().errors
    assert not review.figures
    assert "targeting" not in review.text


def test_a_refused_comment_keeps_its_text_and_an_open_review_outlasts_the_store(token, store_file):
    review = Review(token).go_to("profile").comment("", "A long thought")
    assert "Enter your name" in review.errors
    assert review.app.text_area[0].value == "A long thought"

    intact = store_file.read_bytes()
    store_file.write_text("This is no database. " * 20)
    assert "is damaged" in review.comment("Ana", "A long thought", "approved").errors
    assert review.figures
    latecomer = Review(token)
    assert "is damaged" in latecomer.errors
    assert "is damaged" in Page("share").click("Create review link").errors

    store_file.write_bytes(intact)
    assert not review.click("Approve this page").errors
    assert review.app.text_area[0].value == ""
    assert [(c.page, c.text, c.verdict) for c in hosting.store().opened(token)[1]] == [
        ("profile", "A long thought", "approved")
    ]
    assert "Review, read-only" in latecomer.click("Try again").text


def approved_in_version_1(monkeypatch, data):
    """Stores a link as the first release did."""
    with monkeypatch.context() as patch:
        patch.setattr("reliscope.projects.files.as_json", lambda project: data)
        token = hosting.store().share(open_project(("old", data)), KEY).token
    hosting.store().add_comment(token, "Ana", "overview", "", "approved")


def managers_report(of):
    Manager(of).go_to("share").open_tab("Report")


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
def test_both_files_of_a_released_project_match_its_approvals(monkeypatch, reported, suffix):
    folder = driver.ROOT / "tests" / "project"
    approved_in_version_1(monkeypatch, (folder / "version-1-example.json").read_bytes())
    managers_report(open_project(folder / f"version-1-example.{suffix}"))
    assert [comment.verdict for comment in standing_verdicts(reported)] == ["approved"]


@pytest.mark.parametrize(("status", "approvals"), [("live", 1), ("retired", 0)])
def test_an_approval_does_not_pass_to_figures_that_a_new_column_has_moved(monkeypatch, reported, status, approvals):
    data = as_json(project(profile=own("profile", f"Tool,Rate,Status\nA,0.001,live\nB,0.002,{status}\n")))
    approved_in_version_1(monkeypatch, data.replace(b'"version": 2', b'"version": 1'))
    managers_report(open_project(("mine", data)))
    assert (len(reported), len(standing_verdicts(reported))) == (1, approvals)


def test_a_wrong_key_is_refused(token):
    page = Page("share")
    for key, reason in ((KEY[:-1], "not a whole key"), (tokens.new_key(), "No link on this server")):
        page.widget("text_input", "Paste what is in your saved key file").set_value(key)
        assert reason in page.click("Use this key").errors
        assert not page.app.code


def test_without_a_store_only_the_self_contained_link_is_offered_and_a_large_project_as_a_file(monkeypatch):
    monkeypatch.setenv("RELISCOPE_DATABASE_URL", "off")
    monkeypatch.setenv("RELISCOPE_PUBLIC_URL", "https://example.org/app/")
    page = Page("share")
    assert [unescaped(tab.label) for tab in page.app.tabs] == ["Self-contained link", "Report"]
    assert page.app.code[0].value.startswith("https://example.org/app/?review=inline#v1.")
    assert "cannot be revoked" in page.text
    assert "only on this computer" not in page.text

    page.session.project = replace(example_project(), notes=random.Random(1).randbytes(80_000).hex())
    assert "too large for a link" in page.run().text
    assert not page.app.code
    assert page.widget("download_button", "Download the project file")
    assert "keeps no review links" in Review(tokens.new_token()).errors


def test_a_half_made_sign_in_admits_nobody(token, monkeypatch):
    provider = dict.fromkeys(
        ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url"), "x"
    )
    without_list = Review(token, auth=provider)
    monkeypatch.setenv("RELISCOPE_ALLOWED_USERS", "example.org")
    without_provider, incomplete = Review(token), Review(token, auth={"client_id": "x"})
    for page, cure in ((without_list, "ALLOWED_USERS"), (without_provider, "[auth]"), (incomplete, "cookie_secret")):
        assert cure in page.errors
        assert "targeting" not in page.text


def test_an_unreadable_secrets_file_admits_nobody(token, tmp_path, monkeypatch):
    (tmp_path / "secrets.toml").write_text('RELISCOPE_ALLOWED_USERS = "example.org"\n[auth')
    monkeypatch.setattr(st, "secrets", Secrets())
    with patch_config_options({"secrets.files": [str(tmp_path / "secrets.toml")]}):
        review = Review(token)
    assert "valid secrets.toml" in review.errors
    assert "targeting" not in review.text


def test_exported_comments_cannot_become_formulas():
    data = review_comments.as_csv([Comment("=1+1", "profile", '@SUM(A1), "b"\nc', "approved", now())])
    _, row = csv.reader(io.StringIO(data.decode("utf-8-sig")))
    assert row[1:5] == ["'=1+1", "Operational profile", "approved", '\'@SUM(A1), "b"\nc']


def test_an_example_that_the_sender_never_used_is_no_part_of_the_review():
    shop = project(profile=own("profile", ONE_TOOL, target="0.99"))
    review = Review(hosting.store().share(shop, KEY).token)
    assert "1 of 1 target met." in review.text
    assert "Example data" not in review.text
    assert re.search("Not part of this review: .*Design readiness, Fault tree", review.text)
    assert "not part of the review" in review.go_to("markov").text
    assert "not part of the review" not in review.go_to("profile").text
