import math
import shutil
import subprocess
from itertools import product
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
STATIC_EXAMPLES = [path for path in sorted(paths.SAMPLE_DATA.glob("fault_tree/*.csv")) if path.stem != "failover"]
GROUPS = """name,type,inputs,k,probability,failure_rate,ccf_group,ccf_model,ccf_factors,beta_of,probability_formula,EF
Top,atleast,M1; M2; M3; A1; A2; A3; P1; P2; R1; R2; R3; F; G; H,3
M1,event,,,0.1,,M,MGL,0.2; 0.3,,,3
M2,event,,,0.1,,M,,,,,3
M3,event,,,0.1,,M,,,,,3
A1,event,,,,1e-4,A,alpha,0.7; 0.2; 0.1,probability
A2,event,,,,1e-4,A
A3,event,,,,1e-4,A
P1,event,,,0.05,,P,phi,"0,9; 0,1"
P2,event,,,0.05,,P
R1,event,,,,1e-4,R,MGL,10%
R2,event,,,,1e-4,R
R3,event,,,,1e-4,R
F,event,,,,,,,,,"ite(t > 100 and not t == 7, 0.01 + 1e-5 * t^1.2, 0.5)"
G,event,,,,,,,,,"periodic_test(1e-3, 0.05, 120, 40, t)"
H,event,,,,,,,,,"periodic_test(1e-3, 2e-3, 0.05, 120, 15, 0.01, 8, 0, 0.9, 0.02, t)"
"""
TIME = "<system-mission-time/>"
TREES = [
    pytest.param(EVERY_LAW, id="every law"),
    *(pytest.param(path.read_text(), id=path.stem) for path in STATIC_EXAMPLES),
    pytest.param(GROUPS, id="groups and formulas"),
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
    flags = ["--bdd", "-l", "99", "--probability", "true", "--ccf", "true", "--mission-time", "500"]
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
        (floats("mul", 1e-3, last=TIME), 0.1),
        (floats("exponential", 0.01, last=floats("add", 20, last=TIME)), 1 - math.exp(-1.2)),
        (floats("exponential", 876, last='<system-mission-time unit="years"/>'), 1 - math.exp(-10)),
        (floats("Weibull", 50, 2, 5, last=floats("mul", 0.25, last=TIME)), 1 - math.exp(-0.16)),
        (f"<ite><lt>{TIME}<int value='101'/></lt><float value='0.3'/>{floats('div', 1, 0)}</ite>", 0.3),
        (f"<switch><case>{floats('df', 1, 1)}<int value='1'/></case><float value='0.2'/></switch>", 0.2),
        (floats("mul", 0.5, last=f"<or><bool value=' true '/>{floats('not', 1)}</or>"), 0.5),
    ],
)
def test_expressions(value, expected):
    parameter = f'<define-parameter name="p">{value}</define-parameter>'
    result = solve_xml(model(value='<parameter name="p"/>', more=parameter), hours=100)
    assert result.probability == pytest.approx(expected)


@pytest.mark.parametrize(("unit", "value"), [("fit", 1e6), ("years-1", 8.76), ("hours-1", 1e-3)])
def test_units_are_converted_and_a_scaled_time_keeps_its_lifetime(unit, value):
    parameter = f'<define-parameter name="p" unit="{unit}"><float value="{value}"/></define-parameter>'
    law = f'<exponential><parameter name="p"/><div>{TIME}<int value="4"/></div></exponential>'
    assert solve_xml(model(value=law, more=parameter)).mttf == pytest.approx(4000)


def test_a_histogram_needs_a_reading():
    text = model(value=floats("histogram", 0, last=floats("bin", 0.2, 0.3) + floats("bin", 0.6, 0.1)))
    assert "<histogram>" in refusal(solve_xml, text)
    assert solve_xml(text, histogram="scram").probability == pytest.approx(0.75 * 0.1 + 0.25 * 0.4)
    assert solve_xml(text, histogram="standard").probability == pytest.approx(0.3 / 3 + 0.1 * 2 / 3)


def test_a_lognormal_keeps_its_error_factor_and_a_shared_one_its_draw():
    more = f'<define-parameter name="p">{floats("lognormal-deviate", 1e-3, 3, 0.975)}</define-parameter>'
    law = f'<exponential><parameter name="p"/>{TIME}</exponential>'
    more += f'<define-basic-event name="B">{floats("mul", 2, last=law[13:34])}</define-basic-event>'
    tables = read_open_psa(("x", model('<or><event name="A"/><event name="B"/></or>', law, more).encode()))
    for tree in (analyse(tables).tree, solve_xml(write_open_psa(tables).decode()).tree):
        assert tree["A"].deviate == tree["B"].deviate
        assert tree["A"].deviate.error_factor == pytest.approx(3 ** (1.644854 / 1.959964))


@pytest.mark.parametrize(
    ("opening", "names", "holds"),
    [
        ("iff", "AB", lambda a, b, c: a == b),
        ("iff", "ABC", lambda a, b, c: (a == b) == c),
        ("imply", "AB", lambda a, b, c: b or not a),
        ('cardinality min="1" max="2"', "ABC", lambda *all: 1 <= sum(all) <= 2),
        ('cardinality min="0" max="1"', "ABC", lambda *all: sum(all) <= 1),
        ('cardinality min="0" max="3"', "ABC", lambda *all: True),
        ('atleast min=" 2 "', "AAB", lambda a, b, c: a),
    ],
)
def test_further_connectives_with_padded_names_in_two_files(opening, names, holds):
    formula = f"<{opening}>" + "".join(f'<event name=" {name} "/>' for name in names) + f"</{opening.split()[0]}>"
    data = "".join(f'<define-basic-event name="{n} "><float value="0.3"/></define-basic-event>' for n in "BC")
    files = [
        ("tree", model(formula).encode()),
        ("data", f"<opsa-mef><model-data>{data}</model-data></opsa-mef>".encode()),
    ]
    states = (state for state in product([0, 1], repeat=3) if holds(*state))
    expected = sum(math.prod(q if on else 1 - q for q, on in zip((0.1, 0.3, 0.3), s, strict=True)) for s in states)
    assert analyse(read_open_psa(files)).probability == pytest.approx(expected)


def test_an_undeclared_event_has_no_value_yet():
    (table,) = read_open_psa(("x", model('<event name="AA"/>').encode()))
    assert analyse([table]).probability is None
    assert 'Did you mean "A"' in table.notes[0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.2; 0.3", "0.2; 0.3; 0.1", "1 to 2 numbers"),
        ('"0,9; 0,1"', "0.9; 0.2", "add up to 1.1"),
        ("MGL,10%", ",10%", "no CCF model"),
        ("t^1.2", "t^", "is no formula"),
        ("t^1.2", "open(1)", '"open" is no function'),
        ("t^1.2", "t^2", "the probability is 2.51"),
    ],
)
def test_bad_factors_and_formulas_are_named(old, new, message):
    assert message in refusal(lambda: analyse(read(TABLES, GROUPS.replace(old, new)), 500))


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
        (model('<imply><event name="A"/></imply>'), 'in the gate "Top", <imply> has 1 arguments'),
        (model(more='<define-substitution name="S"/>'), "<define-substitution>"),
        (model(more='<define-basic-event name="A"/>'), '"A" is defined twice'),
        (model(more='<define-CCF-group name="G" model="MGL"/>'), "no <members>"),
        (model(more=f'<define-CCF-group name="G" model="mu">{MEMBERS}</define-CCF-group>'), '"mu" is not supported'),
        (model(more='<define-parameter name="p"><parameter name="p"/></define-parameter>'), '"p" → "p"'),
        (model(more='<define-parameter name="p" unit="ell"><int value="1"/></define-parameter>'), '"ell"'),
        (model('<gate name="Topp"/>'), 'Did you mean "Top"'),
        (model(more='<i:include xmlns:i="http://www.w3.org/2001/XInclude" href="other.xml"/>'), "XInclude"),
        (model(value='<float value="1.5"/>'), 'basic event "A", the probability is 1.5'),
        (model(value='<float value="nan"/>'), "does not give a number"),
        (model(value=floats("div", 1, 0)), "does not give a number"),
        (model(value=floats("exponential", -1, 5)), "out of range"),
        (model(value=floats("periodic-test", 1, 2, 3, 4, 5, 6)), "6 arguments"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(text, message):
    assert message in refusal(solve_xml, text)


def test_a_declared_east_asian_encoding_is_read():
    text = '<?xml version="1.0" encoding="Shift_JIS"?>' + model().replace('"A"', '"電源"')
    assert read_open_psa(("model", text.encode("shift_jis")))[0].frame["name"].tolist() == ["Top", "電源"]
