"""`reliscope report`."""

import os
import sys
from pathlib import Path

from engine.errors import InputError, Problem
from reliscope.projects.files import open_project
from reliscope.projects.solving import Solver
from reliscope.report.document import html_report
from reliscope.report.standing import Standing, standing_of

CHECK_FAILED = 1


def run(project_file: str, output: str, check: bool) -> int:
    """Writes the report, also when the check fails, and returns the exit status."""
    project, target = open_project(project_file), Path(output)
    if _is_same_file(target, project_file):
        raise InputError(Problem("this is the project itself. Give the report a name such as report.html.", output))
    if target.suffix.lower() == ".pdf":
        raise InputError(Problem("the report is HTML. Name it report.html, and print that to PDF.", output))
    standing = standing_of(Solver(project))
    try:
        target.write_bytes(html_report(standing))
    except OSError as error:
        message = (
            f"the report cannot be written here ({error.strerror}). Name a file in a folder that you can write to."
        )
        raise InputError(Problem(message, output)) from None
    _print([*_lines(standing), f"Wrote {output}."])
    if check and not (standing.passes or standing.fails):
        message = "there is no target to check. Set one on a method's page and save the project again."
        raise InputError(Problem(message, project_file))
    return CHECK_FAILED if check and standing.fails else 0


def _is_same_file(one: Path, other: str) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def _print(lines: list[str]) -> None:
    try:
        # A name must not be able to move the cursor.
        print("\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines), flush=True)
    except BrokenPipeError:
        # The reader has gone, as `head` does. That must not turn a failed check into a pass.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _lines(standing: Standing) -> list[str]:
    lines = []
    for finding in standing.findings:
        lines.append(". ".join([f"{finding.method.title}: {finding.verdict}", *finding.marks]))
        answer = finding.answer
        details = [answer.headline, *answer.remarks, *answer.warnings] if answer else finding.problems
        lines += [f"  {detail}" for detail in details]
    if standing.scope.left_out:
        lines.append(f"Not in use, and left out: {', '.join(method.title for method in standing.scope.left_out)}.")
    return [*lines, f"{'Example data only: ' if standing.scope.is_example else ''}{standing.conclusion}"]
