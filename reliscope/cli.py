"""The `reliscope` command: the dashboard, one method on some files, or a project's report or plan."""

import argparse
import json
import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from engine import InputError, ReliscopeError
from engine.tables.spec import Kind
from reliscope import paths, registry
from reliscope.api import running
from reliscope.declaration import Method
from reliscope.release import VERSION
from reliscope.views.text import as_json_values, summary

BAD_INPUT = 2
INTERRUPTED = 130


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("--") and words[0] not in ("--help", "--version")):
        words.insert(0, "serve")
    for stream in (sys.stdout, sys.stderr):
        # A console in a legacy code page cannot show every name.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    arguments = _parser(words[0]).parse_args(words)
    try:
        if arguments.command == "report":
            return _report(arguments)
        if arguments.command == "serve":
            return _serve(arguments)
        return (_on_project if arguments.method.needs else _analyse)(arguments.method, arguments)
    except ReliscopeError as error:
        print(_with_flags(error), file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def _with_flags(error: ReliscopeError) -> str:
    if not isinstance(error, InputError):
        return str(error)
    problems = (replace(p, message=f"{p.message} Here, use {p.flag}.") if p.flag else p for p in error.problems)
    return str(InputError(*problems, omitted=error.omitted))


def _parser(command: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="reliscope", description="A software-reliability workbench.")
    parser.add_argument("--version", action="version", version=f"reliscope {VERSION}")
    commands = parser.add_subparsers(dest="command", required=True)
    serve = commands.add_parser("serve", help="start the dashboard (the default)")
    serve.add_argument("--port", type=int, help="default: the first free port from 8501")
    serve.add_argument("--address", default="localhost", help="default: localhost, which only this machine reaches")
    _add_report(commands.add_parser("report", help="write a project's report as one HTML file", allow_abbrev=False))
    # A command imports only its own method.
    key = command.replace("-", "_")
    wanted = [registry.load(key)] if key in registry.names() else [] if command == "serve" else registry.load_all()
    for method in (each for each in wanted if not each.needs or registry.optional_part(each.key, "command")):
        own = commands.add_parser(method.command, help=method.question, description=method.question, allow_abbrev=False)
        own.set_defaults(method=method)
        (_add_project if method.needs else _add_files)(own, method)
        own.add_argument("--json", action="store_true", help="print one JSON object")
    return parser


def _add_report(parser: argparse.ArgumentParser) -> None:
    parser.description = "Write a project's report: one HTML file that works offline and prints to PDF."
    parser.add_argument("project", metavar="PROJECT", help="a saved project, as .json or .xlsx")
    parser.add_argument(
        "-o", "--output", required=True, metavar="FILE", help="the HTML file to write, or slides if it ends in .pptx"
    )
    parser.add_argument("--results", metavar="FILE", help="also write the verdicts and headline figures, as JSON")
    parser.add_argument("--check", action="store_true", help="exit 1 if a target is missed or a method has no result")
    parser.add_argument("--strict", action="store_true", help="as --check, but a close call or a mere plan fails too")


def _report(arguments: argparse.Namespace) -> int:
    from reliscope.report.command import run  # Slow to import, and no other command needs it.

    return run(arguments.project, arguments.output, arguments.check, arguments.results, arguments.strict)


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
        flag, explanation = f"--{column.name.replace('_', '-')}", column.help.replace("%", "%%")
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
    parser.add_argument(
        "--column",
        action="append",
        type=_role_and_heading,
        metavar="ROLE=HEADING",
        help='what a column is, as in "MTBF (days)=Life" or ignore=Budget; can be repeated',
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
    return 0


def _print_notes(notes: Sequence[str]) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


def _serve(arguments: argparse.Namespace) -> int:
    command = [sys.executable, "-P", "-m", "reliscope.ui.frame.server", "run", str(paths.APP)]
    command += ["--server.fileWatcherType", "none", "--server.address", arguments.address]
    if arguments.port is not None:
        command += ["--server.port", str(arguments.port)]
    if os.name == "posix":
        # The server takes this process's place, so that a signal meant for it arrives.
        os.execv(sys.executable, command)
    return subprocess.call(command)
