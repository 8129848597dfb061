"""The Fault tree table as an Open-PSA model."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace
from xml.etree.ElementTree import Element as Xml
from xml.etree.ElementTree import SubElement, indent, tostring

from engine.errors import InputError, listed_names
from engine.evidence import Deviate
from engine.fault_tree.causes import Causes, factors_of, find_causes, groups_of, model_of, splits_probability
from engine.fault_tree.formulas import LAW_ARGUMENTS, TIME, Formula, FormulaCurve
from engine.fault_tree.laws import Law
from engine.fault_tree.open_psa.document import ORIGINAL_NAME
from engine.fault_tree.reading import read_model
from engine.fault_tree.tables import DYNAMIC_TYPES
from engine.fault_tree.tree import Element, Tree, unused_name
from engine.tables.table import Table

_REFERENCES = {"event": "basic-event", "house": "house-event"}


def write_open_psa(tables: Iterable[Table], ends: str | None = None, one_failure: Collection[str] = ()) -> bytes:
    """The tree as Open-PSA XML that gives the same results, in Reliscope and in other tools.

    `ends` and `one_failure` are as for `analyse`.
    """
    table, _, tree, _, _ = read_model(tables, ends, one_failure)
    if dynamic := [name for name, each in tree.items() if each.type in DYNAMIC_TYPES]:
        raise InputError(f"Open-PSA has no gates like {listed_names(dynamic, 3)}. Write this tree as Galileo.")
    groups = {name: members for name, members in groups_of(tree).items() if _is_standard(members)}
    elements = _with_binary_xor(_with_explicit_causes(tree, find_causes(tree, table), groups))
    writer = _Writer(elements)
    for element in elements.values():
        if element.ccf_group not in groups:
            writer.define(element)
    for name, members in groups.items():
        writer.define_group(name, members)
    indent(writer.root)
    return tostring(writer.root, encoding="utf-8", xml_declaration=True) + b"\n"


def _is_standard(members: list[Element]) -> bool:
    """Whether Open-PSA's own group means the same. Its members can carry no label or other name."""
    law = members[0].law
    if law is None or any(member.law != law for member in members):
        return False
    is_plain = all(_identifier(member.name) == member.name and not member.description for member in members)
    return splits_probability(members) or (law.probability is not None and is_plain)


def _with_explicit_causes(tree: Tree, causes: Causes, standard: Iterable[str]) -> dict[str, Element]:
    """In any other group, each member becomes an or gate of its own failure and the common cause."""
    elements, stand_ins = dict(tree), {}
    for name, shared in causes.common.items():
        if tree[name].ccf_group not in standard:
            elements[name] = replace(tree[name], law=causes.laws[name], ccf_group="")
            elements |= {
                each: Element(each, "event", law=causes.laws[each], deviate=tree[name].deviate) for each in shared
            }
            stand_ins[name] = unused_name(f"{name} (any cause)", elements)
    for name, element in tree.items():
        for member in (member for member in element.inputs if member in stand_ins):
            elements[stand_ins[member]] = Element(stand_ins[member], "or", causes.of(member))
        elements[name] = replace(elements[name], inputs=tuple(stand_ins.get(each, each) for each in element.inputs))
    return elements


def _with_binary_xor(elements: dict[str, Element]) -> dict[str, Element]:
    for gate in [each for each in elements.values() if each.type == "xor" and len(each.inputs) > 2]:
        rest = gate.inputs[-1]
        for number, name in enumerate(gate.inputs[1:-1], 1):
            part = unused_name(f"{gate.name} part {number}", elements)
            elements[part], rest = Element(part, "xor", (name, rest)), part
        elements[gate.name] = replace(gate, inputs=(gate.inputs[0], rest))
    return elements


def _identifier(name: str) -> str:
    if re.fullmatch(r"[A-Za-z_]\w*(-\w+)*", name, re.ASCII):
        return name
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    words = "_".join(re.findall(r"\w+", letters))
    return words if words[:1].isalpha() else f"n_{words}"


def _printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


class _Writer:
    def __init__(self, elements: Tree) -> None:
        self.root = Xml("opsa-mef")
        self._gates = SubElement(self.root, "define-fault-tree", name="FaultTree")
        self._data = SubElement(self.root, "model-data")
        self._elements = elements
        self._identifiers = {name: name for name in elements if _identifier(name) == name}
        self._taken = set(self._identifiers)
        self._clashes: Counter[str] = Counter()
        self._deviates = Counter(each.deviate for each in elements.values())
        self._parameters: dict[Deviate, str] = {}
        self._identifiers |= {name: self._new_identifier(name) for name in elements if name not in self._identifiers}

    def define(self, element: Element) -> None:
        parent = self._gates if element.is_gate else self._data
        tag = f"define-{_REFERENCES.get(element.type, 'gate')}"
        xml = _definition(parent, tag, self._identifiers[element.name], element.name, element.description)
        if element.is_gate:
            self._formula(xml, element)
        elif element.type == "house":
            SubElement(xml, "constant", value="true" if element.is_on else "false")
        elif element.law:
            self._expression(xml, element)

    def define_group(self, name: str, members: list[Element]) -> None:
        xml = _definition(self.root, "define-CCF-group", self._new_identifier(name), name, "")
        model, factors = model_of(members), factors_of(members)
        xml.set("model", model if model == "MGL" else f"{model}-factor")
        self._references(SubElement(xml, "members"), [member.name for member in members])
        self._expression(SubElement(xml, "distribution"), members[0])
        parent = xml if model == "beta" else SubElement(xml, "factors")
        for level, factor in enumerate(factors, {"beta": len(members), "MGL": 2}.get(model, 1)):
            SubElement(SubElement(parent, "factor", level=str(level)), "float", value=repr(factor))

    def _expression(self, parent: Xml, event: Element) -> None:
        law = event.law or Law()
        if isinstance(law.curve, FormulaCurve):
            _write(parent, law.curve.formula)
        elif law.probability is not None:
            self._size(parent, law.probability, event.deviate)
        else:
            is_general = law.repair_rate or law.initial_probability
            name = (
                "Weibull"
                if law.shape
                else "periodic_test"
                if law.test_interval
                else "GLM"
                if is_general
                else "exponential"
            )
            xml = SubElement(parent, name.replace("_", "-"))
            for argument in LAW_ARGUMENTS[name]:
                self._size(xml, getattr(law, argument), event.deviate if argument == "failure_rate" else None)
            _write(xml, TIME)

    def _size(self, parent: Xml, mean: float, deviate: Deviate | None) -> None:
        """Events that are high or low together take their lognormal factor from one parameter."""
        if not deviate or not mean or (deviate.error_factor or 1) == 1:
            _write(parent, mean)
        elif self._deviates[deviate] == 1:
            _write(parent, ("lognormal-deviate", mean, deviate.error_factor, 0.95))
        else:
            if deviate not in self._parameters:
                self._parameters[deviate] = self._new_identifier(deviate.name[-1])
                parameter = SubElement(self._data, "define-parameter", name=self._parameters[deviate])
                _write(parameter, ("lognormal-deviate", 1.0, deviate.error_factor, 0.95))
            _write(product := SubElement(parent, "mul"), mean)
            SubElement(product, "parameter", name=self._parameters[deviate])

    def _formula(self, parent: Xml, gate: Element) -> None:
        """Other tools refuse a gate with one input, and a vote that is really an or or an and."""
        kind, count = gate.type, len(gate.inputs)
        if kind == "atleast" and gate.k in (1, count):
            kind = "or" if gate.k == 1 else "and"
        if count > 1:
            parent = SubElement(parent, kind, {"min": str(gate.k)} if kind == "atleast" else {})
        elif kind in ("not", "nand", "nor"):
            parent = SubElement(parent, "not")
        self._references(parent, gate.inputs)

    def _references(self, parent: Xml, names: Iterable[str]) -> None:
        for name in names:
            SubElement(parent, _REFERENCES.get(self._elements[name].type, "gate"), name=self._identifiers[name])

    def _new_identifier(self, name: str) -> str:
        # Names in another script all share one stem, so its count is kept and not found again each time.
        identifier = stem = _identifier(name)
        while identifier in self._taken:
            self._clashes[stem] += 1
            identifier = f"{stem}_{self._clashes[stem] + 1}"
        self._taken.add(identifier)
        return identifier


def _definition(parent: Xml, tag: str, identifier: str, name: str, description: str) -> Xml:
    xml = SubElement(parent, tag, name=identifier)
    if label := _printable(description).strip():
        SubElement(xml, "label").text = label
    if identifier != name:
        SubElement(SubElement(xml, "attributes"), "attribute", name=ORIGINAL_NAME, value=_printable(name))
    return xml


def _write(parent: Xml, formula: Formula) -> None:
    if formula == TIME:
        SubElement(parent, "system-mission-time")
    elif isinstance(formula, tuple):
        xml = parent = SubElement(parent, formula[0].replace("_", "-"))
        for place, argument in enumerate(formula[1:]):
            parent = SubElement(xml, "bin") if formula[0] == "histogram" and place % 2 else parent
            _write(parent, argument)
    elif math.isfinite(float(formula)):
        SubElement(parent, "float", value=repr(float(formula)))
    else:
        _write(parent, ("div", 0.0, 0.0))
