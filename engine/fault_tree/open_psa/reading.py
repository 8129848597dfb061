"""An Open-PSA model as the Fault tree table."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any
from xml.etree.ElementTree import Element as Xml

from engine.errors import InputError, LimitError, Problems, listed_names, quoted
from engine.fault_tree.open_psa.document import Definition, Document, content
from engine.fault_tree.open_psa.expressions import Expressions, Row
from engine.fault_tree.tables import STATIC_TYPES, TREE, table_of_rows
from engine.fault_tree.tree import unused_name
from engine.limits import MAX_PROBLEMS_SHOWN
from engine.tables.checking import check
from engine.tables.raw import RawTable
from engine.tables.reading import File, as_sources, named_bytes
from engine.tables.table import Table

_EVENT_KINDS = ("gate", "basic-event", "house-event")
_CONNECTIVES = (*STATIC_TYPES, "iff", "imply", "cardinality")
_CCF_MODELS = {"beta-factor": "beta", "MGL": "MGL", "alpha-factor": "alpha", "phi-factor": "phi"}


def read_open_psa(file: File | Iterable[File]) -> list[Table]:
    """Read an Open-PSA model into tables for `analyse`: from a path or a name with bytes, or from several."""
    files: list[Any] = as_sources(file)
    return [check(open_psa_table([named_bytes(each) for each in files]), TREE)]


def open_psa_table(files: Sequence[tuple[str, bytes]]) -> RawTable:
    """The model as editable text. Parameters are worked out, and a nested formula becomes a gate of its own."""
    document = Document(files)
    reader = _Reader(document)
    problems, failures = Problems(), 0
    for definition in reader.names:
        try:
            reader.add(definition)
        except LimitError:
            raise
        except InputError as error:
            problems.absorb(error)
            if (failures := failures + 1) == MAX_PROBLEMS_SHOWN:
                break
    problems.raise_any()
    if not any(row["type"] in STATIC_TYPES for row in reader.rows):
        raise document.error("the model has no gate. Give the file with its <define-fault-tree> too.")
    return table_of_rows(document.source, reader.rows).noting(*reader.expressions.notes, *reader.notes())


class _Reader:
    def __init__(self, document: Document) -> None:
        self._document = document
        self.expressions = Expressions(document)
        self.rows: list[Row] = []
        events = [definition for definition in document.definitions if definition.kind in _EVENT_KINDS]
        self.names = {definition: _table_name(definition) for definition in events}
        self._taken = set(self.names.values())
        self._parts: Counter[Definition] = Counter()
        self._groups: dict[Definition, Row] = {}
        self._undeclared: dict[str, Row] = {}

    def notes(self) -> Iterable[str]:
        for kind, meaning in (("event", "events without a value"), ("house", "houses that are off")):
            if names := [name for name, row in self._undeclared.items() if row["type"] == kind]:
                hint = self._document.hint(names[0], _EVENT_KINDS) if len(names) == 1 else ""
                cure = hint or " If another file defines them, give all files together."
                yield f"took what is used but not defined as {meaning}: {listed_names(names)}.{cure}"

    def add(self, definition: Definition) -> None:
        label = definition.xml.findtext("label")
        row = {"name": self.names[definition], "description": " ".join(label.split()) if label else ""}
        self.rows.append(row)
        if definition.kind == "gate":
            row |= self._gate(self._document.only_child(definition.xml, definition), definition)
        elif definition.kind == "house-event":
            row |= {"type": "house", "probability": "0"}
            if content(definition.xml):
                row |= self._house(self._document.only_child(definition.xml, definition), definition)
        else:
            row["type"] = "event"
            if definition.group:
                if definition.group not in self._groups:
                    self._groups[definition.group] = self._group(definition.group)
                row |= self._groups[definition.group]
                self._document.count_text(len(row["ccf_group"]))
            elif content(definition.xml):
                row |= self.expressions.cells(self._document.only_child(definition.xml, definition), definition)

    def _gate(self, formula: Xml, within: Definition) -> Row:
        tag = formula.tag
        if tag not in _CONNECTIVES:
            return _gate_of("or", [self._input(formula, within)])
        inputs = [self._input(argument, within) for argument in formula]
        if tag in ("and", "or", "nand", "nor"):
            return _gate_of(tag, dict.fromkeys(inputs))
        if tag == "imply" and len(inputs) != 2:
            raise self._document.error(f"<imply> has {len(inputs)} arguments. Give it 2.", within)
        if tag == "imply":
            return _gate_of("or", [self._part(_gate_of("not", inputs[:1]), within), inputs[1]])
        # A gate of the table lists no input twice, so a repeated one comes through a gate of its own.
        firsts = {name: place for place, name in reversed(list(enumerate(inputs)))}
        inputs = [n if firsts[n] == p else self._part(_gate_of("or", [n]), within) for p, n in enumerate(inputs)]
        if tag == "iff":
            # Folded from the left, each further argument turns the parity over.
            odd = _gate_of("xor", inputs)
            return odd if len(inputs) % 2 else _gate_of("not", [self._part(odd, within)])
        if tag in ("atleast", "cardinality"):
            return self._count(formula, inputs, within)
        return _gate_of(tag, inputs)

    def _count(self, formula: Xml, inputs: list[str], within: Definition) -> Row:
        texts = [formula.get("min", ""), formula.get("max", "") if formula.tag == "cardinality" else str(len(inputs))]
        least, most = (int(text) if text.strip().isdecimal() and len(text) < 20 else -1 for text in texts)
        if not 0 <= least <= min(most, len(inputs)):
            bounds = f"min={quoted(texts[0])}" + (
                f" and max={quoted(texts[1])}" if formula.tag == "cardinality" else ""
            )
            message = f"<{formula.tag}> has {bounds} for {len(inputs)} arguments, which nothing meets. Correct that."
            raise self._document.error(message, within)
        enough = _gate_of("atleast", inputs, least) if least else None
        if most >= len(inputs):
            return enough or _gate_of("or", [self._part({"type": "house", "probability": "1"}, within), *inputs])
        few = _gate_of("not", [self._part(_gate_of("atleast", inputs, most + 1), within)])
        return _gate_of("and", [self._part(enough, within), self._part(few, within)]) if enough else few

    def _input(self, xml: Xml, within: Definition) -> str:
        if xml.tag == "event" or xml.tag in _EVENT_KINDS:
            kind, name = xml.get("type", xml.tag).strip(), xml.get("name", "").strip()
            found = self._document.look_up(name, (kind,) if kind in _EVENT_KINDS else _EVENT_KINDS, within)
            name = self.names[found] if found else self._undeclared_event(name, kind, within)
            self._document.count_text(len(name))
            return name
        if xml.tag != "constant" and xml.tag not in _CONNECTIVES:
            raise self._document.unsupported(xml, within)
        row: Row = {}
        name = self._part(row, within)
        row |= self._house(xml, within) if xml.tag == "constant" else self._gate(xml, within)
        return name

    def _undeclared_event(self, name: str, kind: str, within: Definition) -> str:
        row = {"name": name, **({"type": "house", "probability": "0"} if kind == "house-event" else {"type": "event"})}
        if name not in self._undeclared and name not in self._taken and kind != "gate" and name and "." not in name:
            self._taken.add(name)
            self.rows.append(self._undeclared.setdefault(name, row))
        if kind == "gate" or name not in self._undeclared or (kind != "event" and self._undeclared[name] != row):
            raise self._document.undefined(name, kind, within)
        return name

    def _part(self, row: Row, within: Definition) -> str:
        """Adds a row for a part of a gate's formula."""
        self._parts[within] += 1
        row["name"] = unused_name(f"{self.names[within]} part {self._parts[within]}", self._taken)
        self._document.count_text(2 * len(row["name"]))
        self._taken.add(row["name"])
        self.rows.append(row)
        return row["name"]

    def _house(self, xml: Xml, within: Definition) -> Row:
        if xml.tag != "constant":
            raise self._document.unsupported(xml, within)
        if (value := xml.get("value", "").strip()) not in ("true", "false", "1", "0"):
            raise self._document.error(f"the constant is {quoted(xml.get('value'))}. Write true or false.", within)
        return {"type": "house", "probability": "1" if value in ("true", "1") else "0"}

    def _group(self, group: Definition) -> Row:
        document, xml = self._document, group.xml
        if not (model := _CCF_MODELS.get(xml.get("model", "").strip())):
            known = listed_names(_CCF_MODELS, joiner="or")
            raise document.error(f"the model {quoted(xml.get('model'))} is not supported. Use {known}.", group)
        for child in content(xml):
            if child.tag not in ("members", "distribution", "factor", "factors"):
                raise document.unsupported(child, group)
        distributions, factors = xml.findall("distribution"), list(xml.iter("factor"))
        if len(distributions) != 1 or not factors or (model == "beta" and len(factors) > 1):
            wanted = "one <factor>" if model == "beta" else "its <factors>"
            raise document.error(f"there must be one <distribution> and {wanted}. Correct the group.", group)
        cells = self.expressions.cells(document.only_child(distributions[0], group), group)
        cells |= {"ccf_group": _table_name(group), "beta_of": "" if "probability" in cells else "probability"}
        first = {"beta": len(xml.findall("members/*")), "MGL": 2}.get(model, 1)
        by_level, level = {}, first - 1
        for factor in factors:
            stated = factor.get("level", "").strip()
            level = int(stated) if stated.isdecimal() and len(stated) < 20 else -1 if stated else level + 1
            by_level[level] = repr(self.expressions.number(document.only_child(factor, group), group))
        if model == "beta":
            return {**cells, "beta": by_level[level]}
        if sorted(by_level) != list(range(first, first + len(factors))):
            raise document.error(
                f"the factors must have the levels {first}, {first + 1} and so on. Correct them.", group
            )
        return {**cells, "ccf_model": model, "ccf_factors": "; ".join(by_level[each] for each in sorted(by_level))}


def _gate_of(kind: str, inputs: Iterable[str], k: int = 0) -> Row:
    return {"type": kind, "inputs": "; ".join(inputs), "k": str(k or "")}


def _table_name(definition: Definition) -> str:
    return definition.original_name or definition.identifier
