"""The Galileo format of dynamic fault trees (.dft), in and out."""

import math
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from engine.errors import InputError, LimitError, Problem, Problems, quoted
from engine.fault_tree import limits
from engine.fault_tree.causes import find_causes, groups_of, splits_probability
from engine.fault_tree.laws import Law
from engine.fault_tree.reading import read_model
from engine.fault_tree.tables import NEGATING_TYPES, RULE_TYPES, TREE, table_of_rows
from engine.fault_tree.tree import Element, Tree, choose_top, unused_name
from engine.tables.checking import check
from engine.tables.formats.decoding import decode
from engine.tables.raw import RawTable
from engine.tables.reading import File, named_bytes
from engine.tables.table import Table

_WORD = re.compile(r'//[^\n]*|/\*.*?(?:\*/|\Z)|"[^"\n]*"|[;"]|(?:[^\s;"/]|/(?![/*]))+', re.DOTALL)
_TOP_LEVEL = re.compile(
    r'(?:^|;|\*/)[ \t]*toplevel[ \t]+(?:"[^"\n]{1,999}"|[^\s;",]{1,999})[ \t]*;', re.MULTILINE | re.I
)
_VOTE = re.compile(r"([0-9]{1,9})of([0-9]{1,9})|vot([0-9]{1,9})")
_GATES = {
    **{kind: kind for kind in ("and", "or", "pand", "por", "fdep", "seq", "csp", "hsp")},
    **{f"{kind}{ending}": kind for kind in ("pand", "por") for ending in ("<=", "-incl")},
    **dict.fromkeys(("wsp", "spare"), "spare"),
}
_COLUMNS = {"lambda": "failure_rate", "dorm": "dormancy", "prob": "probability", "repair": "repair_rate"}
# Attributes that change nothing at these values.
_NEUTRAL = {"cov": 1.0, "res": 0.0, "repl": 1.0, "phases": 1.0, "repair": 0.0}

Row = dict[str, str]


def looks_like_galileo(data: bytes) -> bool:
    is_wide = data.startswith((b"\xff\xfe", b"\xfe\xff"))
    if not is_wide and b"toplevel" not in data.lower():
        return False
    return bool(_TOP_LEVEL.search(data.decode("utf-16" if is_wide else "utf-8-sig", "ignore")))


def read_galileo(file: File) -> list[Table]:
    """Read a Galileo file, from a path or a name with bytes, into tables for `analyse`."""
    return [check(galileo_table(*named_bytes(file)), TREE)]


def galileo_table(source: str, data: bytes) -> RawTable:
    """Each row has the number of its line, or the next free one."""
    rows: dict[int, Row] = {}
    tops, problems, number = [], Problems(), 0
    for line, words in _statements(decode(data, source, "")[0], source):
        try:
            if words[0].lower() == "toplevel" and len(words) == 2:
                tops.append(words[1].strip('"').strip())
            else:
                rows[number := max(line, number + 1)] = _row(words)
        except ValueError as error:
            problems.add(Problem(str(error), source, line))
    by_name = {row["name"]: row for row in rows.values()}
    problems.raise_any()
    if len(tops) != 1 or tops[0] not in by_name or by_name[tops[0]]["type"] in RULE_TYPES:
        raise InputError(Problem('one line must name the top event, as in toplevel "System"; Correct it.', source))
    # Some tools hang a gate without an output under another, only so that it is drawn.
    rules = {name for name, row in by_name.items() if row["type"] in RULE_TYPES}
    for row in (row for row in rows.values() if rules and row["type"] in ("and", "or")):
        row["inputs"] = "; ".join(name for name in row["inputs"].split("; ") if name not in rules)
    top = by_name[tops[0]]
    if "inputs" not in top:
        top = rows[number + 1] = {"name": unused_name("Top event", by_name), "type": "or", "inputs": top["name"]}
    used = {name for row in rows.values() for name in row.get("inputs", "").split("; ")} | rules
    if [row for row in rows.values() if "inputs" in row and row["name"] not in used] != [top]:
        top["is_top"] = "yes"
    raw = table_of_rows(source, list(rows.values()))
    return replace(raw, cells=raw.cells.set_axis(list(rows)))


def _statements(text: str, source: str) -> Iterator[tuple[int, list[str]]]:
    """Each with the line on which it begins."""
    if text.count(";") > 2 * limits.MAX_TREE_ROWS:
        raise LimitError(Problem(f"the tree is past the limit of {limits.MAX_TREE_ROWS:,} rows. Split it.", source))
    words: list[str] = []
    line, counted = 1, 0
    for found in _WORD.finditer(text):
        if found[0] == ";" and words:
            yield line, words
            words = []
        elif not found[0].startswith(("//", "/*", ";")):
            if not words:
                line, counted = line + text.count("\n", counted, found.start()), found.start()
            words.append(found[0])
    if words:
        yield line, words


def _row(words: list[str]) -> Row:
    name, *rest = (word.strip('"').strip() for word in words)
    if '"' in words or not name or not rest:
        raise ValueError(f"{quoted(' '.join(words))} is no gate or event. Check its quotation marks and semicolons.")
    kind, inputs = rest[0].lower(), rest[1:]
    if stray := next((word for word in words[2:] if "=" in word and word[0] != '"' and kind in _GATES), None):
        raise ValueError(f"the gate {quoted(name)} runs into {quoted(stray)}. End each line with a semicolon.")
    if kind in _GATES:
        return {"name": name, "type": _GATES[kind], "inputs": "; ".join(inputs)}
    if vote := _VOTE.fullmatch(kind):
        if vote[2] and int(vote[2]) != len(inputs):
            raise ValueError(f"{quoted(name)} is a {kind} gate with {len(inputs)} inputs. Correct one of them.")
        return {"name": name, "type": "atleast", "inputs": "; ".join(inputs), "k": vote[1] or vote[3]}
    attributes = re.sub(r" ?= ?", "=", " ".join(rest)).split()
    if "=" not in attributes[0] or kind.startswith("pdep"):
        known = "and, or, a vote such as 2of3, pand, por, wsp, csp, hsp, fdep or seq"
        raise ValueError(f"{quoted(name)} is a {quoted(rest[0])} gate, which is not supported. Use {known}.")
    return _event(name, attributes)


def _event(name: str, attributes: list[str]) -> Row:
    row = {"name": name, "type": "event"}
    for attribute in attributes:
        key, _, text = attribute.lower().partition("=")
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise ValueError(f"{quoted(name)} has {quoted(attribute)}, which gives no number. Is a semicolon missing?")
        if _NEUTRAL.get(key) == value:
            continue
        if key not in _COLUMNS or _COLUMNS[key] in row:
            raise ValueError(
                f"{quoted(name)} has {quoted(attribute)}, which is not supported. Use lambda and dorm, once."
            )
        row[_COLUMNS[key]] = repr(value)
    if row.get("probability") == "0.0" and "failure_rate" not in row:
        return {"name": name, "type": "event", "failure_rate": "0"}
    if row.get("probability") == "1.0" and "failure_rate" not in row:
        return {"name": name, "type": "house", "probability": "1"}
    return row


def write_galileo(
    tables: Iterable[Table], top: str | None = None, ends: str | None = None, one_failure: Collection[str] = ()
) -> bytes:
    """The tree as a Galileo file. The other arguments are as for `analyse`. A common cause becomes an fdep gate."""
    table, _, tree, _, _ = read_model(tables, ends, one_failure)
    top, causes = choose_top(tree, table, top), find_causes(tree, table)
    elements = {name: replace(each, law=causes.laws.get(name, each.law)) for name, each in tree.items()}
    for member, shared in causes.common.items():
        for cause in shared:
            elements.setdefault(cause, Element(cause, "event", law=causes.laws[cause], row=tree[member].row))
            rule = unused_name(f"{cause} strikes", tree)
            inputs = (*elements.get(rule, Element(rule, "fdep", (cause,))).inputs, member)
            elements[rule] = Element(rule, "fdep", inputs)
    # Other tools split a line at its spaces.
    names = {name: name for name in elements if not re.search(r'[\s"=]|/[/*]', name)}
    taken = set(names)
    for name in (name for name in elements if name not in names):
        taken.add(names.setdefault(name, unused_name(re.sub(r'[\s"=/]+', "_", name), taken, "{}_{}")))
    lines, problems = [f'toplevel "{names[top]}";'], Problems()
    for element in sorted(elements.values(), key=lambda each: not each.is_gate):
        if not (text := _written(element)):
            what = "Galileo has no negation, and only fixed probabilities and constant rates without repair."
            problems.add(table.problem(element.row, "name", f"{quoted(element.name)} cannot be written. {what}"))
        lines.append(
            " ".join([f'"{names[element.name]}"', text, *(f'"{names[each]}"' for each in element.inputs)]) + ";"
        )
    problems.raise_any()
    return "".join(f"{line}\n" for line in lines).encode()


def fits_galileo(tree: Tree) -> bool:
    return all(_written(element) for element in tree.values()) and not any(
        map(splits_probability, groups_of(tree).values())
    )


def _written(element: Element) -> str:
    """Empty for what Galileo cannot say."""
    if element.type == "atleast":
        return f"{element.k}of{len(element.inputs)}"
    if element.is_gate:
        return "" if element.type in NEGATING_TYPES else "wsp" if element.type == "spare" else element.type
    law, dormancy = element.law, f"dorm={1.0 if element.dormancy is None else element.dormancy!r}"
    if law and law.probability is not None:
        return f"prob={law.probability!r} {dormancy}"
    return f"lambda={law.failure_rate!r} {dormancy}" if law and law == Law(failure_rate=law.failure_rate) else ""
