"""`reliscope report`."""

import os
import sys
from pathlib import Path

from engine.errors import InputError, Problem
from reliscope.projects.files import open_project
from reliscope.projects.solving import Solver
from reliscope.report.document import html_report
from reliscope.report.standing import Status, standing_of
from reliscope.report.stored_result import stored_standing
from reliscope.views.text import printable

CHECK_FAILED = 1


def run(project_file: str, output: str, check: bool, results: str | None, strict: bool = False) -> int:
    """Writes the report, also when the check fails, and returns the exit status."""
    project = open_project(project_file)
    for name, example in ((output, "report.html"), (results, "results.json")):
        if name and _is_same_file(Path(name), project_file):
            raise InputError(Problem(f"this is the project itself. Give it a name such as {example}.", name))
    if results and Path(results).resolve() == Path(output).resolve():
        raise InputError(Problem("this is the report's name too. Give it a name such as results.json.", results))
    if Path(output).suffix.lower() == ".pdf":
        raise InputError(Problem("the report is HTML. Name it report.html, and print that to PDF.", output))
    if Path(output).suffix.lower() == ".ppt":
        raise InputError(Problem("the slides are in PowerPoint's current format. Name them briefing.pptx.", output))
    standing = standing_of(Solver(project))
    if Path(output).suffix.lower() == ".pptx":
        from reliscope.report.briefing.slides import briefing  # Slow to import, and the report does not need it.

        _write(output, briefing(standing), "briefing")
    else:
        _write(output, html_report(standing), "report")
    if results:
        _write(results, stored_standing(standing).to_json(), "result")
    _print([*standing.lines, f"Wrote {output}{f' and {results}' if results else ''}."])
    if (check or strict) and not (standing.passes or standing.fails):
        message = "there is no target to check. Set one on a method's page and save the project again."
        raise InputError(Problem(message, project_file))
    if check and not strict and standing.passes and standing.status is not Status.MET:
        _print(["--check passes, since it goes by the main figures and takes plans as carried out. --strict does not."])
    is_failed = standing.fails or (strict and standing.status is not Status.MET)
    return CHECK_FAILED if (check or strict) and is_failed else 0


def _write(name: str, data: bytes, noun: str) -> None:
    try:
        Path(name).write_bytes(data)
    except OSError as error:
        cure = "Name a file in a folder that you can write to."
        raise InputError(Problem(f"the {noun} cannot be written here ({error.strerror}). {cure}", name)) from None


def _is_same_file(one: Path, other: str) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False


def _print(lines: list[str]) -> None:
    try:
        print("\n".join(map(printable, lines)), flush=True)
    except BrokenPipeError:
        # The reader has gone, as `head` does. That must not turn a failed check into a pass.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
