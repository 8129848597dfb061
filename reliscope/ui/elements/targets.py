"""Targets as bullet charts, each with its verdict and figures in words."""

from collections.abc import Mapping
from dataclasses import replace
from html import escape

import streamlit as st

from reliscope.views import bullets, charts
from reliscope.views.verdicts import Call, Estimate, Verdict

_MARKS = {
    Call.MET: ("✓", charts.DEEP_GREEN),
    Call.MISSED: ("✕", charts.DEEP_RED),
    Call.CLOSE: ("?", "#8f5400"),
    Call.PLANNED: ("→", charts.DEEP_BLUE),
}
_STYLE = """
.target { display: grid; grid-template-columns: max-content 1fr; gap: 3px 8px; align-items: center; }
.target p { grid-column: 1 / -1; margin: 0; font-size: 13px; line-height: 1.3; }
.target .call { min-width: 122px; padding: 0 6px; border-radius: 4px; color: white; font-size: 13px; line-height: 22px;
  font-weight: 600; }
.target.after .call { min-width: 178px; }
.target + .target { margin-top: 10px; }
"""


def style() -> None:
    """Once on each page that has bullet charts."""
    st.html(f"<style>{bullets.STYLE}{_STYLE}</style>")


def target(verdict: Verdict, aside: str = "") -> None:
    words = _figures(verdict, verdict.today) if verdict.today else [f"target {_goal(verdict)}"]
    words += map(escape, filter(None, [verdict.outlook, aside]))
    chart = _call(verdict.call, verdict.call.value.capitalize()) + bullets.as_html(verdict)
    st.html(f'<div class="target"><p>{escape(verdict.measure)} {" · ".join(words)}</p>{chart}</div>')


def planned_targets(verdicts: Mapping[str, Verdict]) -> None:
    """By title, each before and after a plan. The bracket is the interval afterwards."""
    rows = []
    for title, verdict in verdicts.items():
        if not (after := verdict.planned or verdict.today):
            continue
        today = verdict.today and replace(verdict.today, interval=after.interval)
        move = f"{today.text} →" if today and verdict.planned else "stays at"
        call = {Call.MET: "Would be met", Call.MISSED: "Still missed"}.get(after.call, "Would be too close to call")
        chart = _call(after.call, call) + bullets.as_html(replace(verdict, today=today))
        text = f"<b>{escape(title)}</b> {escape(move)} {' · '.join(_figures(verdict, after))}"
        rows.append(f'<div class="target after"><p>{text}</p>{chart}</div>')
    if rows:
        with st.container(gap="xsmall"):
            style()
            st.markdown("**The targets after the plan**")
            st.html("".join(rows))
            has_interval = any(each.planned and each.planned.interval for each in verdicts.values())
            interval = ", with its 90% interval" if has_interval else ""
            st.caption(f"Bar: today. Diamond: after the plan{interval}. Right of the line meets the target.")


def _figures(verdict: Verdict, estimate: Estimate) -> list[str]:
    value = f"<b>{escape(estimate.text)}</b>{estimate.interval_text and f' ({escape(estimate.interval_text)})'}"
    return [value, f"target {_goal(verdict)}", *([f"chance {estimate.chance_text}"] if estimate.chance_text else [])]


def _call(call: Call, words: str) -> str:
    mark, colour = _MARKS[call]
    return f'<span class="call" style="background:{colour}">{mark} {words}</span>'


def _goal(verdict: Verdict) -> str:
    return escape(verdict.target.removeprefix("of "))
