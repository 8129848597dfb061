import base64
import random
import zlib
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pytest

from engine.project.json_file import fingerprint
from reliscope.projects.example import example_project
from reliscope.projects.files import as_json
from reliscope.reviews import hosting, links, tokens
from reliscope.reviews.model import LinkError
from tests.helpers import refusal

WHEN = datetime(2026, 12, 21, 9, 0, tzinfo=UTC)


def fragment_of(project):
    return links.inline_link("https://example.org", project, WHEN).partition("#")[2]


def test_a_link_carries_the_whole_project_past_a_full_stop():
    project = replace(example_project(), name="<b>é 信頼", scenarios={"Before": example_project().inputs})
    snapshot = links.inline_snapshot(fragment_of(project) + ".")
    assert as_json(snapshot.project) == as_json(project)
    assert (snapshot.fingerprint, snapshot.created) == (fingerprint(project), WHEN)


def test_a_link_of_version_1_still_opens():
    link = Path(__file__).with_name("version-1.link").read_text().strip()
    assert link.startswith(links.stored_link("https://example.org", links.INLINE) + "#")
    snapshot = links.inline_snapshot(link.partition("#")[2])
    assert (snapshot.project.name, snapshot.created, snapshot.fingerprint) == ("Pump café", WHEN, "ed0a-2b4c-6517-bd19")
    assert snapshot.project.inputs["profile"].tables[0].cells.to_numpy().tolist() == [["A", "a", "0.001"]]


def test_a_cut_or_garbled_link_says_so():
    whole = fragment_of(example_project())
    places = range(20, len(whole) - 10, 97)
    damaged = [whole[:length] for length in (*range(20), *places, len(whole) - 1)]
    damaged += [
        whole[:at] + middle + whole[at + 1 :] for at in places for middle in ("", "%20", "AB"[whole[at] == "A"])
    ]
    for fragment in damaged:
        with pytest.raises(LinkError, match="cut short or damaged"):
            links.inline_snapshot(fragment)


def test_links_past_a_limit_or_from_a_newer_release_are_refused():
    large = replace(example_project(), notes=random.Random(1).randbytes(80_000).hex())
    assert "Send the project file" in refusal(fragment_of, large)
    swelling = base64.urlsafe_b64encode(zlib.compress(b" " * 60_000_000)).decode().rstrip("=")
    for fragment, reason in {
        f"v1.0.{swelling}.end": "limit of 50 MB",
        f"v1.0.{'A' * 100_000}.end": "limit of 100,000 characters",
        "v2.anything": "newer Reliscope",
    }.items():
        with pytest.raises(LinkError, match=reason):
            links.inline_snapshot(fragment)


def test_addresses_that_lead_only_to_this_machine_are_known():
    local = ["localhost:8501", "127.0.0.2", "[::1]:80", "0.0.0.0:8501", "app.localhost", "LOCALHOST."]
    others = ["example.org/localhost", "localhost.example.org", "192.168.1.4:8501", "buildserver"]
    assert [host for host in local + others if links.is_local(f"http://{host}")] == local


def test_the_public_url_is_checked(monkeypatch):
    monkeypatch.setenv("RELISCOPE_PUBLIC_URL", " https://example.org:8443/tools/reliscope/ ")
    assert hosting.public_url() == "https://example.org:8443/tools/reliscope"
    for wrong in ("example.org", "https://example.org/?a=1", "http://[broken", "http://[:::]"):
        monkeypatch.setenv("RELISCOPE_PUBLIC_URL", wrong)
        assert "is not a web address" in refusal(hosting.public_url)


def test_the_allowed_list_admits_whole_addresses_and_domains_only(monkeypatch):
    monkeypatch.setenv("RELISCOPE_ALLOWED_USERS", "Example.org, kim@example.com @example.net")
    admitted = ["ana@EXAMPLE.org", "Kim@example.com", "bo@example.net"]
    refused = ["ana@example.com", "a@sub.example.org", "a@myexample.org", "example.org", "a@example.org@b.example", ""]
    refused.append("\N{KELVIN SIGN}im@example.com")
    assert [
        email for email in admitted + refused if hosting.is_allowed({"email": email}, hosting.allowed_users({}))
    ] == admitted
    verified = [flag for flag in (True, "true", False, "false", None) if _allowed_when_verified_is(flag)]
    assert verified == [True, "true"]
    monkeypatch.setenv("RELISCOPE_ALLOWED_USERS", "*")
    assert hosting.is_allowed({}, hosting.allowed_users({}))


def _allowed_when_verified_is(flag):
    return hosting.is_allowed({"email": "ana@example.org", "email_verified": flag}, ["example.org"])


def test_a_key_is_found_in_pasted_text_only_when_whole():
    key = tokens.new_key()
    assert tokens.keys_in(f"My key: {key}. {key[:-1]} {tokens.new_key()}x {key}") == [key]
