"""The Overview's dashboard, and its picture of the links."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from engine.errors import listed
from reliscope import registry
from reliscope.declaration import Method
from reliscope.projects.link_graph import link_graph
from reliscope.report.scope import scope_of
from reliscope.report.standing import Finding, Standing, Status, finding_of, standing_of
from reliscope.ui.data import loading, upload
from reliscope.ui.elements import show, targets
from reliscope.ui.elements.routes import SHARE, file_of, page_of
from reliscope.ui.state import session
from reliscope.views import bullets
from reliscope.views.charts import shortened
from reliscope.views.formats import counted

_MOST_PRIORITIES = 3
_WIDTHS = (2, 1)
# Everything that matters has to fit one screen of a laptop.
_STYLE = """<style>
@media (min-width: 1000px) { [data-testid="stMainBlockContainer"] { padding: 3.75rem 2.5rem 3rem; } }
.st-key-heading [data-testid="stFileUploaderDropzone"] { flex-flow: row nowrap; align-items: center; min-height: 0;
  height: auto; padding: 0.3rem; }
.st-key-heading h1 { padding-top: 0; }
[class*="st-key-card-"] > :last-child { flex: 1 1 300px; min-width: 0; }
[class*="st-key-suits"] a, [class*="st-key-card-"] a, .st-key-aside a { margin: 0; padding: 0; }
[class*="st-key-suits"] [data-testid="stCaptionContainer"] { margin-bottom: -0.9rem; }
@media (max-width: 640px) {
  [class*="st-key-suits"] > * { flex: 0 0 45%; }
  [class*="st-key-card-"] { margin-top: 0.6rem; }
}
</style>"""


def heading() -> None:
    st.html(_STYLE)
    state = session.current()
    if state.read_only:
        st.title("Reliscope", anchor=False)
        st.markdown("You are asked to review these results. Open a page to see the inputs and formulas behind them.")
        if state.project.notes:
            st.text(state.project.notes)
        return
    with st.container(gap="xsmall", key="heading"):
        about, drop_zone = st.columns(_WIDTHS, vertical_alignment="bottom", gap="medium")
        with about, st.container(gap=None):
            st.title("Reliscope", anchor=False)
            st.markdown("Does your software meet its reliability target, and what should you fix first?")
        with drop_zone:
            upload.uploader(session.ANY_METHOD, "Drop in your spreadsheet, or a saved project")
        if not state.uploads and (scope := scope_of(state.project)).is_example and not scope.left_out:
            _suited_pages(scope.covered, "suits")


def dashboard() -> None:
    state = session.current()
    # All uploads come in first, since one can change what another method's links give.
    for method in registry.load_all():
        loading.receive_upload(method)
    scope = scope_of(state.project)
    if scope.covered:
        _standing(scope.covered)
    if scope.left_out and state.read_only:
        st.markdown(f"Not part of this review: {listed([method.title for method in scope.left_out])}.")
    elif scope.left_out:
        st.header("Not in use yet", anchor=False)
        _suited_pages(scope.left_out, "suits-too")


def _suited_pages(methods: Sequence[Method[Any]], key: str) -> None:
    """Which page suits which data."""
    with st.container(horizontal=True, horizontal_alignment="distribute" if len(methods) > 4 else "left", key=key):
        for method in methods:
            with st.container(gap=None, width="content"):
                st.caption(show.escaped(f"For {method.suits or 'its own data'}"), width="content")
                st.page_link(page_of(method), label=f"**{method.title}**", help=method.question)


def links() -> None:
    show.graph(link_graph(session.current().project))


def _standing(covered: Sequence[Method[Any]]) -> None:
    state = session.current()
    targets.style()
    main, side = st.columns(_WIDTHS, gap="medium")
    with main, st.container(gap="xsmall"):
        conclusion = st.empty()
        # Row by row, so that a slow method shows its progress and holds up no earlier one.
        for method in (method for method in covered if not method.needs):
            _rows(finding_of(state, method))
    with side, st.container(gap="xsmall", key="aside"):
        priorities, plan = st.container(gap="xsmall"), st.container(border=True, gap="xxsmall")
        with plan:
            standing = standing_of(state)
            _plan(standing)
        with priorities:
            _priorities(standing)
        _comments()
    conclusion.markdown(
        f"{'In this example: ' if standing.scope.is_example else ''}**{show.escaped(standing.conclusion)}**"
    )
    with main, st.container(gap="xsmall"):
        for finding in (each for each in standing.findings if each.method.needs and each.targets):
            _rows(finding)
        if standing.verdicts:
            st.caption(bullets.key(standing.verdicts))
    _answers(standing)


def _rows(finding: Finding) -> None:
    """One for each of its targets, or one that says why it has none."""
    if not finding.is_judged:
        return
    method, answer = finding.method, finding.answer
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=f"card-{method.key}"):
        st.page_link(page_of(method), label=f"**{method.title}**", help=method.question, width=145)
        with st.container(gap="xsmall"):
            verdicts = [target.verdict for target in finding.targets if target.verdict]
            asides = ["rests on example data"] * bool(finding.example_sources) + ["⚠ see its caution below"] * bool(
                answer and answer.warnings
            )
            for verdict in verdicts:
                targets.target(verdict, " · ".join(asides))
            if answer is None:
                st.markdown(f":red-badge[No result] :small[{show.escaped(shortened(finding.problems[0], 160))}]")
            elif not verdicts:
                st.markdown(f":gray-badge[{finding.verdict}] :small[{show.escaped(answer.headline)}]")


def _priorities(standing: Standing) -> None:
    if found := standing.priorities[:_MOST_PRIORITIES]:
        lines = [
            f"{n}. **{method.title}.** {show.escaped(shortened(text, 170))}"
            for n, (method, text) in enumerate(found, 1)
        ]
        st.markdown("**What matters most**\n" + "\n".join(lines))


def _plan(standing: Standing) -> None:
    method = registry.planner()
    finding = next((each for each in standing.findings if each.method is method and each.is_judged), None)
    cost = f": {show.escaped(standing.plan.cost)}" if standing.plan else ""
    st.page_link(page_of(method), label=f"**{method.title}{cost}** :material/arrow_forward:")
    if finding is None:
        is_needed = any(target.status is not Status.MET for target in standing.targets)
        st.markdown(
            f"List what you could do, with costs, to get the {'cheapest way to pass' if is_needed else 'best buys'}."
            if not session.current().read_only
            else "There is none."
        )
    else:
        st.markdown(show.escaped(finding.answer.headline if finding.answer else shortened(finding.problems[0], 160)))


def _comments() -> None:
    state = session.current()
    label, count = "Comments and report" if state.read_only else "Share and report", state.open_comments.total()
    opened = (
        "not shared yet" if state.comments is None else counted(count, "open comment") if count else "no open comments"
    )
    with st.container(border=True):
        st.page_link(file_of(SHARE), label=f"**{label}:** {opened} :material/arrow_forward:")


def _answers(standing: Standing) -> None:
    st.header("The answers in words", anchor=False)
    for finding in standing.findings:
        title, answer = f"**{finding.method.title}.**", finding.answer
        if not finding.is_judged:
            st.markdown(f"{title} Untouched example data. It supplies values to your pages, and is not judged.")
            continue
        marks = " ".join(f":gray-badge[{show.escaped(mark)}]" for mark in finding.marks)
        words = f"{answer.headline} {answer.action}" if answer else f"No result yet. {finding.problems[0]}"
        st.markdown(f"{title} {show.escaped(words)} {marks}")
        for warning in answer.warnings if answer else ():
            st.warning(show.escaped(warning), icon=":material/warning:")
