"""The report as one HTML file that fetches nothing."""

import base64
import hashlib
import textwrap
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cache
from importlib import resources

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from engine.errors import listed
from engine.progress import Progress
from engine.project import Project
from reliscope.projects.comments import (
    APPROVED,
    CHANGES_REQUESTED,
    Comment,
    outdated_verdicts,
    standing_verdicts,
    threads,
)
from reliscope.projects.identity import fingerprint_of
from reliscope.projects.outcome import Outcome
from reliscope.projects.solving import Solver
from reliscope.release import VERSION
from reliscope.report import plotting
from reliscope.report.assumptions import assumptions_of
from reliscope.report.chapters import chapter_of
from reliscope.report.standing import Standing, standing_of
from reliscope.views import bullets, charts, formats
from reliscope.views.parts import UNNAMED


def project_report(
    project: Project, comments: Sequence[Comment], known: Sequence[Outcome], progress: Progress
) -> bytes:
    return html_report(standing_of(Solver(project, progress, known=known)), comments, progress)


def html_report(standing: Standing, comments: Sequence[Comment] = (), progress: Progress | None = None) -> bytes:
    project = standing.project
    findings = (progress or Progress()).each(standing.findings, 0.5, every=1)
    chapters = [chapter_of(finding, standing) for finding in findings]
    has_charts = any(block.kind == "chart" for chapter in chapters for block in chapter.blocks)
    scripts = [get_plotlyjs(), _asset("charts.js")] if has_charts else []
    verdicts = standing_verdicts(comments)
    template = _environment().get_template("report.html")
    page = template.render(
        project=project,
        name=project.name.strip() or UNNAMED,
        fingerprint=fingerprint_of(project),
        version=VERSION,
        made=datetime.now(UTC),
        standing=standing,
        chapters=chapters,
        comments=comments,
        threads=threads(comments),
        outdated=outdated_verdicts(comments),
        assumptions={finding.method.key: assumptions_of(finding, standing) for finding in standing.findings},
        bullet_key=bullets.key(standing.verdicts),
        approvals=[comment for comment in verdicts if comment.verdict == APPROVED],
        requests=[comment for comment in verdicts if comment.verdict == CHANGES_REQUESTED],
        policy=_policy(scripts),
        scripts=map(Markup, scripts),
        style=Markup(_asset("report.css") + bullets.STYLE),
        width=plotting.WIDTH,
    )
    return page.encode("utf-8", "replace")


def _policy(scripts: Sequence[str]) -> str:
    """The browser runs these very scripts and no others, and makes no request."""
    digests = (base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in scripts)
    allowed = " ".join(f"'sha256-{digest}'" for digest in digests) or "'none'"
    rest = "style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"
    return f"default-src 'none'; script-src {allowed}; {rest}"


def _asset(name: str) -> str:
    return (resources.files(__package__) / "templates" / name).read_text(encoding="utf-8")


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("reliscope.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        listed=listed,
        bullet=lambda verdict: Markup(bullets.as_html(verdict)),
        counted=formats.counted,
        shortened=charts.shortened,
        # Cut between words, so that no number loses digits.
        brief=lambda text, longest: textwrap.shorten(text, longest, placeholder=" …"),
        utc=lambda when: f"{when:%Y-%m-%d %H:%M} UTC",
    )
    return environment
