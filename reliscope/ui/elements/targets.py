"""Targets as bullet charts, each with its verdict and figures in words."""

from collections.abc import Mapping
from html import escape

import streamlit as st

from reliscope.views import bullets, charts
from reliscope.views.verdicts import Call, Verdict

_MARKS = {
    Call.MET: ("✓", charts.DEEP_GREEN),
    Call.MISSED: ("✕", charts.DEEP_RED),
    Call.CLOSE: ("?", "#8f5400"),
    Call.PLANNED: ("→", charts.DEEP_BLUE),
}
_STYLE = """
.target p { margin: 0 0 4px; font-size: 13px; line-height: 1.45; }
.target .call { padding: 1px 7px; margin-right: 4px; border-radius: 4px; color: white;
  font-weight: 600; white-space: nowrap; }
.target + .target { margin-top: 12px; }
"""


def style() -> None:
    """Once on each page that has bullet charts."""
    st.html(f"<style>{bullets.STYLE}{_STYLE}</style>")


def target(verdict: Verdict, aside: str = "") -> None:
    today, outlook = verdict.today, verdict.outlook
    words = [
        f"{escape(verdict.measure)} <b>{escape(today.text)}</b>" if today and today.text else "",
        f"target {_goal(verdict)}",
    ]
    if today and today.interval_text:
        words += [f"{'bounds' if today.chance is None else 'interval'} {escape(today.interval_text)}"]
        words += [today.chance_text and f"chance {today.chance_text}"]
    st.html(_row(_call(verdict.call) + " · ".join(filter(None, [*words, escape(outlook), escape(aside)])), verdict))


def planned_targets(verdicts: Mapping[str, Verdict]) -> None:
    """By title, each before and after a plan."""
    rows = []
    for title, verdict in verdicts.items():
        if not (after := verdict.planned or verdict.today):
            continue
        move = f"{verdict.today.text} → " if verdict.today and verdict.planned else "stays at "
        chance = after.chance_text and f" · chance {after.chance_text}"
        text = f"<b>{escape(title)}</b> {escape(move)}<b>{escape(after.text)}</b> · target {_goal(verdict)}{chance}"
        words = {Call.MET: "Would be met", Call.MISSED: "Still missed"}.get(after.call, "Would be too close to call")
        rows.append(_row(f"{_call(after.call, words)}{text}", verdict))
    if rows:
        with st.container(gap="xsmall"):
            style()
            st.markdown("**The targets after the plan**")
            st.html("".join(rows))
            st.caption(bullets.KEY)


def _call(call: Call, words: str = "") -> str:
    mark, colour = _MARKS[call]
    return f'<span class="call" style="background:{colour}">{mark} {words or call.value.capitalize()}</span> '


def _goal(verdict: Verdict) -> str:
    return escape(verdict.target.removeprefix("of "))


def _row(words: str, verdict: Verdict) -> str:
    return f'<div class="target"><p>{words}</p>{bullets.as_html(verdict)}</div>'
