"""Random inventories, and the paper's equations applied to them item by item."""

from fractions import Fraction

from hypothesis import strategies as st

PORT_BOXES = [
    f"{feature}{suffix}"
    for feature in ("logging", "fault_handling", "configurable_logging", "configurable_fault_handling")
    for suffix in ("", "_tested")
]
BOXES = {
    "data": ["captured", "characteristics"],
    "input": ["captured", *PORT_BOXES],
    "output": ["captured", *PORT_BOXES],
}
COLUMNS = ["item", "kind", "details", "details_tested", "captured", "characteristics", *PORT_BOXES]
_NAMES = {
    "data": "D1 T1 D2 D3",
    "input": "I1 T2 I2 E1 T4 F1 T8 C1 T5 C3 T9",
    "output": "O1 T3 O2 E2 T6 F2 T10 C2 T7 C4 T11",
}
SYMBOLS = {
    kind: dict(zip(["rows", "details_tested", *BOXES[kind]], _NAMES[kind].split(), strict=True)) for kind in BOXES
}


@st.composite
def inventories(draw):
    items = []
    for kind, boxes in BOXES.items():
        for number in range(draw(st.integers(1, 3))):
            details = draw(st.integers(1, 4))
            ticks = {box: draw(st.sampled_from([True, True, False])) for box in boxes}
            tested = draw(st.integers(0, details))
            items.append(
                {"item": f"{kind} {number}", "kind": kind, "details": details, "details_tested": tested, **ticks}
            )
    return items


def as_csv(items):
    return "\n".join(
        [",".join(COLUMNS), *(",".join(str(item.get(column, "")) for column in COLUMNS) for item in items)]
    )


def counted(items):
    counts = dict.fromkeys((symbol for symbols in SYMBOLS.values() for symbol in symbols.values()), Fraction(0))
    for item in items:
        values = {**item, "rows": 1, "details_tested": Fraction(item["details_tested"], item["details"])}
        for column, symbol in SYMBOLS[item["kind"]].items():
            counts[symbol] += values[column]
    return counts


def counts_as_csv(counts):
    return "count,value\n" + "".join(f"{symbol},{float(value)!r}\n" for symbol, value in counts.items())


def equations(counts):
    """Eqs. 1, 3, 6 and 7."""

    def share(total, parts):
        return sum(counts[part] for part in parts.split()) / counts[total]

    return [
        float(3 - share("D1", "D2 D3 T1")),
        float(8 - share("I1", "I2 T2 T4 T8") - share("O1", "O2 T3 T6 T10")),
        float(8 - share("I1", "C1 C3 T5 T9") - share("O1", "C2 C4 T7 T11")),
        float(6 - share("I1", "E1 F1 T8") - share("O1", "E2 F2 T10")),
    ]
