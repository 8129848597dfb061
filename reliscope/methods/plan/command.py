"""`reliscope plan`."""

import json
import sys
from collections.abc import Mapping
from dataclasses import replace

from engine.errors import InputError, Problem
from reliscope.methods.plan import export, tables
from reliscope.methods.plan.declaration import METHOD
from reliscope.projects.files import open_project
from reliscope.projects.inputs import inputs_of
from reliscope.projects.solving import Solver
from reliscope.report.scope import scope_of
from reliscope.views.text import as_json_values, summary


def run(project_file: str, settings: Mapping[str, str], as_json: bool) -> None:
    """`settings` take the place of those that the project has."""
    project = open_project(project_file)
    scope, inputs = scope_of(project), inputs_of(project, METHOD)
    if not scope.covered:
        raise InputError(Problem("the project holds no data. Enter some in the app, and save it again.", project_file))
    if METHOD not in scope.covered:
        # An example's actions and budget are not the user's.
        inputs = replace(inputs, entries=(), settings={})
    inputs = replace(inputs, settings={**inputs.settings, **settings})
    outcome = Solver(project.with_inputs(METHOD.key, inputs)).outcome(METHOD)
    if outcome.error:
        raise outcome.error
    assert outcome.answer
    marks = ["This is example data."] if scope.is_example else []
    for note in (*marks, *outcome.notes, *(outcome.answer.warnings if as_json else ())):
        print(f"Note: {note}", file=sys.stderr)
    if as_json:
        print(json.dumps(as_json_values(export.project_json(outcome.result)), indent=2, allow_nan=False))
    else:
        print(summary(outcome.answer, [tables.steps(outcome.result), tables.targets(outcome.result)], rows=1000))
