"""Each method's command: its flags, and what it prints."""

import argparse
import json
import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

from engine.tables.roles import roles_of
from engine.tables.spec import Kind
from reliscope import registry
from reliscope.api import running
from reliscope.declaration import Method
from reliscope.views.text import as_json_values, summary


def add_commands(commands: "argparse._SubParsersAction[argparse.ArgumentParser]", asked: str) -> None:
    """A command imports only its own method."""
    key = asked.replace("-", "_")
    wanted = [registry.load(key)] if key in registry.names() else registry.load_all()
    for method in (each for each in wanted if not each.needs or registry.optional_part(each.key, "command")):
        own = commands.add_parser(method.command, help=method.question, description=method.question, allow_abbrev=False)
        own.set_defaults(run=partial(_on_project if method.needs else _analyse, method))
        (_add_project if method.needs else _add_files)(own, method)
        own.add_argument("--json", action="store_true", help="print one JSON object")


def _add_project(parser: argparse.ArgumentParser, method: Method[Any]) -> None:
    parser.add_argument("project", metavar="PROJECT", help="a saved project, as .json or .xlsx")
    _add_settings(parser, method)


def _on_project(method: Method[Any], arguments: argparse.Namespace) -> int:
    """A method that builds on others has its own `command` module."""
    given = {s.name: text for s in method.settings if (text := getattr(arguments, s.name)) is not None}
    if module := registry.optional_part(method.key, "command"):
        module.run(arguments.project, given, arguments.json)
    return 0


def _add_settings(parser: argparse.ArgumentParser, method: Method[Any]) -> None:
    for setting in method.settings:
        column = setting.column
        # Messages call a setting by its label.
        flag, explanation = f"--{column.name.replace('_', '-')}", f"[{column.label}] {column.help}".replace("%", "%%")
        if column.kind is Kind.YES_NO:
            parser.add_argument(flag, action="store_const", const="yes", help=explanation)
        else:
            parser.add_argument(
                flag,
                action="append" if setting.several else "store",
                help=explanation,
                metavar="|".join(column.options) or None,
            )


def _add_files(parser: argparse.ArgumentParser, method: Method[Any]) -> None:
    kinds = f"CSV, text, workbook or {method.own_format}" if method.own_format else "CSV, text or workbook"
    parser.add_argument("files", nargs="+", metavar="FILE", help=f"{kinds} files, in any order")
    _add_settings(parser, method)
    parser.add_argument("--decimal", choices=("point", "comma"), help="the decimal mark, where 1,234 could be either")
    roles = ", ".join(dict.fromkeys(role.label for spec in method.tables for role in roles_of(spec)))
    parser.add_argument(
        "--column",
        action="append",
        type=_role_and_heading,
        metavar="ROLE=HEADING",
        help=f'what a column is, as in "MTBF (days)=Life" or ignore=Budget; can be repeated. Roles: {roles}',
    )
    parser.add_argument("--encoding", help="of a text file that is not UTF-8, such as cp1250; by default it is guessed")


def _role_and_heading(text: str) -> tuple[str, str]:
    role, _, heading = text.partition("=")
    if not role.strip() or not heading.strip():
        raise argparse.ArgumentTypeError('write the role, "=" and your heading, as in "MTBF (days)=Life"')
    return role, heading


def _analyse(method: Method[Any], arguments: argparse.Namespace) -> int:
    settings = {setting.name: getattr(arguments, setting.name) for setting in method.settings}
    columns: dict[str, list[str]] = {}
    for role, heading in arguments.column or ():
        columns.setdefault(role, []).append(heading)
    reading = (arguments.decimal, columns, arguments.encoding)
    outcome = running.run(method, arguments.files, settings, *reading, on_notes=_print_notes)
    if arguments.json:
        # The summary has these beside the answer.
        remarks = [remark for each in (*outcome.tables, outcome.result) for remark in getattr(each, "remarks", ())]
        _print_notes([*remarks, *filter(None, [outcome.unused_warning])])
        print(json.dumps(as_json_values(outcome.to_json()), indent=2, allow_nan=False))
    elif outcome.answer:
        print(summary(outcome.answer, method.result_tables(outcome.result, outcome.values)))
    if outcome.unused_warning:
        _print_notes(['to say what a column is, use --column "ROLE=HEADING". --help lists the roles.'])
    return 0


def _print_notes(notes: Sequence[str]) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)
