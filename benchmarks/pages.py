"""How long the server needs for each page of the example project after an edit, and for its slowest tab afresh."""

import logging
from functools import partial
from itertools import count
from typing import Any

from streamlit.testing.v1 import AppTest

from benchmarks.measure import best_seconds, report
from engine.tables.editing import edited
from engine.tables.headings import bindings_of
from reliscope import paths, registry
from reliscope.declaration import Method
from reliscope.ui.state.background import Background

# The row and column of the first table to edit, and the value near which it is set.
CELLS = {
    "itad": (0, "details", 20),
    "profile": (0, "failure_rate", 3e-5),
    "fault_tree": (12, "probability", 0.05),
    "redundancy": (0, "cost", 12_000),
    "markov": (0, "mu_hw", 8),
    "plan": (0, "cost", 8_000),
}
_EDITS = count(1)


def edit(app: AppTest, method: Method[Any]) -> None:
    """Each edit has a new value, so that no cache knows it."""
    state, number = app.session_state["session"], next(_EDITS)
    inputs = state.inputs(method)
    if method.key in CELLS:
        (row, column, value), raw = CELLS[method.key], inputs.tables[-1 if method.key == "itad" else 0]
        position = next(b.position for b in bindings_of(raw, method.specs[raw.key]) if b.column.name == column)
        text = str(value + number if isinstance(value, int) and value > 10 else value * (1 + number / 1000))
        state.edit(method, inputs.with_table(raw, edited(raw, {row: {position: text}})))
    else:
        raw = inputs.tables[0]
        state.edit(method, inputs.with_table(raw, edited(raw, {}, deleted=[len(raw.cells) // 2])))
    run(app, method.key)


def afresh(app: AppTest, key: str, tab: str) -> None:
    state = app.session_state["session"]
    state.outcomes.clear()
    state.background = Background()
    app.session_state[f"views-{key}"] = tab
    run(app, key)


def run(app: AppTest, key: str) -> None:
    if app.run().exception or app.error:
        raise RuntimeError(f"The page {key} failed.")


def opened(key: str) -> AppTest:
    return AppTest.from_file(str(paths.APP), default_timeout=120).run().switch_page(f"pages/{key}.py").run()


def main() -> bool:
    logging.disable(logging.WARNING)
    empty = AppTest.from_string("import streamlit as st; st.title('Empty')")
    results = []
    for method in registry.load_all():
        app = opened(method.key)
        # The test harness takes this long for any page, and a server does not.
        peer, seconds = best_seconds(empty.run, partial(edit, app, method), repeats=10)
        figure = f"{(seconds - peer) * 1000:.0f} ms more than an empty page's {peer * 1000:.0f} ms"
        results.append(report(f"{method.title}, an edit", figure, "40 ms", seconds - peer <= 0.04))
        tabs = [tab.label for tab in app.get("tab_container")[0].children.values()]  # type: ignore[union-attr]
        slowest, tab = max(
            zip(best_seconds(*(partial(afresh, app, method.key, t) for t in tabs), repeats=3), tabs, strict=True)
        )
        results.append(
            report(f"{method.title}, slowest tab", f"{tab}, {slowest * 1000:.0f} ms", "300 ms", slowest < 0.3)
        )
    return all(results)


if __name__ == "__main__":
    raise SystemExit(not main())
