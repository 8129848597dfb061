import math
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from engine.fault_tree import TABLES, analyse, read_open_psa, write_open_psa
from reliscope import paths
from tests.fault_tree.trees import ANY, COHERENT, random_tree
from tests.helpers import command, read, refusal

EVERY_LAW = """name,type,inputs,k,probability,failure_rate,repair_rate,test_interval,first_test,shape,scale,delay,\
initial_probability,ccf_group,beta,beta_of,description
Top <&>,atleast,Pompe à eau; Pompe a eau; 1.10; Tested; Late; On time; Pairs,3,,,,,,,,,,,,,"Says ""no"" <b>"
Pompe à eau,event,,,,1e-3
Pompe a eau,event,,,,1e-3,0.002,,,,,,0.1
1.10,event,,,,,,,,1.5,900,20
Tested,event,,,,1e-3,,70
Late,event,,,,1e-3,,70,200
On time,event,,,,1e-3,,100
Pairs,or,Rates; Fixed; Shares
Rates,and,R1; R2
Fixed,and,F1; F2
Shares,and,S1; S2
R1,event,,,,1e-3,,,,,,,,By rate,0.1
R2,event,,,,2e-3,,,,,,,,By rate,0.1
F1,event,,,0.2,,,,,,,,,Fixed,0.3
F2,event,,,0.2,,,,,,,,,Fixed,0.3
S1,event,,,,1e-3,,,,,,,,By share,0.2,probability
S2,event,,,,1e-3,,,,,,,,By share,0.2,probability
"""
MEMBERS = '<members><basic-event name="B"/><basic-event name="C"/></members>'
TREES = [
    pytest.param(EVERY_LAW, id="every law"),
    *(pytest.param(path.read_text(), id=path.stem) for path in sorted(paths.SAMPLE_DATA.glob("fault_tree/*.csv"))),
    *(pytest.param(random_tree(n, 9, 8, ANY if n % 2 else COHERENT, n % 3).csv, id=f"random {n}") for n in range(12)),
]


def model(formula='<basic-event name="A"/>', value='<float value="0.1"/>', more=""):
    return (
        f'<opsa-mef><define-fault-tree name="F"><define-gate name="Top">{formula}</define-gate>'
        f'<define-basic-event name="A">{value}</define-basic-event>{more}</define-fault-tree></opsa-mef>'
    )


def floats(tag, *numbers, last=""):
    return f"<{tag}>" + "".join(f'<float value="{number}"/>' for number in numbers) + f"{last}</{tag}>"


def solve_xml(text, **settings):
    return analyse(read_open_psa(("model.xml", text.encode())), **settings)


@pytest.mark.parametrize("text", TREES)
def test_an_export_read_back_gives_the_same_results(text):
    tables = read(TABLES, text)
    before, after = analyse(tables, 500), solve_xml(write_open_psa(tables).decode(), hours=500)
    assert after.top == before.top
    for figure in ("probability", "mttf", "failure_intensity"):
        expected = getattr(before, figure)
        assert getattr(after, figure) == (expected and pytest.approx(expected, rel=1e-12, abs=0))
    assert {cut.events for cut in after.cut_sets} == {cut.events for cut in before.cut_sets}
    assert after.events["raw"].to_dict() == pytest.approx(before.events["raw"].to_dict(), nan_ok=True)


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
@pytest.mark.parametrize("text", TREES)
def test_scram_accepts_an_export_and_agrees(text, tmp_path):
    tables, path = read(TABLES, text), tmp_path / "tree.xml"
    path.write_bytes(write_open_psa(tables))
    flags = ["--bdd", "--probability", "true", "--ccf", "true", "--mission-time", "500"]
    report = ElementTree.fromstring(subprocess.check_output(["scram", *flags, path])).find(".//sum-of-products")
    result = analyse(tables, 500)
    assert float(report.get("probability")) == pytest.approx(result.probability, rel=1e-5)
    assert int(report.get("products")) == result.cut_set_count


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (floats("sub", 0.9, 0.2, last=floats("div", 1, 2, 5)), 0.6),
        (floats("exponential", 0.01, 30), 1 - math.exp(-0.3)),
        (floats("exponential", 0.01, last="<system-mission-time/>"), 1 - math.exp(-1)),
        (floats("uniform-deviate", 0.1, 0.3), 0.2),
        (floats("lognormal-deviate", 0.01, 3, 0.95), 0.01),
        (floats("lognormal-deviate", -3, 1), math.exp(-2.5)),
        (floats("gamma-deviate", 2, 0.1), 0.2),
        (floats("beta-deviate", 1, 3), 0.25),
        (floats("histogram", 0, last=floats("bin", 0.2, 3) + floats("bin", 0.6, 1)), 0.175),
    ],
)
def test_expressions(value, expected):
    parameter = f'<define-parameter name="p">{value}</define-parameter>'
    result = solve_xml(model(value='<parameter name="p"/>', more=parameter), hours=100)
    assert result.probability == pytest.approx(expected)


def test_private_names_and_nested_formulas():
    component = (
        '<define-component name="c" role="private"><define-gate name="G"><event name="A"/></define-gate>'
        '<define-basic-event name="A"><float value="0.3"/></define-basic-event></define-component>'
    )
    formula = '<and><gate name="c.G"/><not><event name="A"/></not><constant value="true"/></and>'
    result = solve_xml(model(formula, more=component))
    assert (result.probability, result.cut_sets[0].events) == (pytest.approx(0.3 * 0.9), ("F.c.A",))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_the_command_knows_xml_by_its_content(tmp_path, encoding):
    (tmp_path / "tree.txt").write_text(model(), encoding)
    assert command("fault-tree", tmp_path / "tree.txt", "--json").json["probability"] == 0.1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (model()[:-5], "malformed"),
        ('<!DOCTYPE x [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>' + model(more="<label>&b;</label>"), "entities"),
        ('<!DOCTYPE x [<!ENTITY a SYSTEM "other.xml">]>' + model(more="<label>&a;</label>"), "entities"),
        ("<html/>", "<opsa-mef>"),
        ("<opsa-mef/>", "no gate"),
        (model("<not>" * 200 + "</not>" * 200), "limit"),
        (model('<imply><event name="A"/><event name="A"/></imply>'), 'in the gate "Top", "<imply>" is not supported'),
        (model(more='<define-substitution name="S"/>'), "<define-substitution>"),
        (model(more='<define-basic-event name="A"/>'), '"A" is defined twice'),
        (model(more='<define-CCF-group name="G" model="MGL"/>'), "no <members>"),
        (model(more=f'<define-CCF-group name="G" model="MGL">{MEMBERS}</define-CCF-group>'), '"MGL" is not supported'),
        (model(more='<define-parameter name="p"><parameter name="p"/></define-parameter>'), '"p" → "p"'),
        (model(more='<define-parameter name="p" unit="fit"><int value="1"/></define-parameter>'), '"fit"'),
        (model('<event name="AA"/>'), 'Did you mean "A"'),
        (model(value='<float value="1.5"/>'), 'basic event "A", the probability is 1.5'),
        (model(value='<float value="nan"/>'), "does not give a number"),
        (model(value=floats("div", 1, 0)), "does not give a number"),
        (model(value=floats("exponential", -1, 5)), "out of range"),
        (model(value=floats("periodic-test", 1, 2, 3, 4, 5)), "5 arguments"),
        (model(value=floats("mul", 1e-6, last="<system-mission-time/>")), "mission time"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(text, message):
    assert message in refusal(solve_xml, text)


def test_a_declared_east_asian_encoding_is_read():
    text = '<?xml version="1.0" encoding="Shift_JIS"?>' + model().replace('"A"', '"電源"')
    assert read_open_psa(("model", text.encode("shift_jis")))[0].frame["name"].tolist() == ["Top", "電源"]
