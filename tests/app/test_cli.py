import math

import pytest

from tests.helpers import command


@pytest.fixture
def file(tmp_path):
    def write(text, name="data.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def test_json_is_alone_on_standard_output_and_notes_go_to_standard_error(file):
    done = command("profile", file("Title\nast,rate\n1.10,1e-18\n1.1,3e-18\n"), "--hours", "2 days", "--json")
    assert done.json["unreliability"] == pytest.approx(48 * 4e-18, rel=1e-14, abs=0)
    assert done.json["asts"]["1.1"]["weight"] == pytest.approx(0.75)
    assert set(done.json["asts"]["1.10"]) >= {"failure_rate", "reliability", "weight", "gain"}
    assert "above the header" in done.err


def test_what_does_not_apply_is_null(file):
    assert command("profile", file("ast,rate\nA,0\n"), "--json").json["asts"]["A"]["weight"] is None
    assert (
        command("itad", file("D,I,C,F\n0.1,0.2,2,0.1\n"), "--json").json["snapshots"]["Current"]["prediction"] is None
    )


def test_the_summary_gives_the_answer(file):
    out = command("profile", file("ast,rate\nA,0.001\n"), "--target", "99.99%").out
    assert out.startswith(
        "About 1 mission in 1,000 fails, if a mission lasts 1 h.\nTarget 0.9999 missed.\nWith a single tool"
    )


def test_the_decimal_mark_can_be_given(file):
    data = file("ast;MTBF\nA;2.500\n")
    assert "--decimal" in command("profile", data).err
    assert command("profile", data, "--decimal", "comma", "--json").json["reliability"] == pytest.approx(
        math.exp(-1 / 2500)
    )


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("ast,rate\nA,TBD\n", [], 'data.csv, row 2, column "rate": "TBD"'),
        ("ast,rate\nA,1\n", ["--hours", "-1"], "out of range"),
        ("ast,rate\nA,1\n", ["--hours", "nan"], "not a number"),
        ("ast,rate\nA,1\n", ["--timed", "weeks"], "s, min or h"),
        ("D,I,C,F\n1,1,1,1\n", [], "Tools table"),
    ],
)
def test_bad_input_exits_with_2_and_a_message(file, text, flags, words):
    done = command("profile", file(text), *flags, "--json")
    assert (done.status, done.out) == (2, "")
    assert words in done.err
