"""The `reliscope` command: the dashboard, one method on some files, or a project's report or plan."""

import argparse
import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import replace

from engine import InputError, ReliscopeError
from reliscope import paths
from reliscope.release import VERSION

BAD_INPUT = 2
INTERRUPTED = 130
_EVERY_INTERFACE = ("0.0.0.0", "::")


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("--") and words[0] not in ("--help", "--version")):
        words.insert(0, "serve")
    if words[0] != "serve":
        from reliscope.views import console  # Slow to import, and the server is another process.

        console.spell_out_missing_signs()
    arguments = _parser(words[0]).parse_args(words)
    try:
        return arguments.run(arguments)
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
    serve.set_defaults(run=_serve)
    serve.add_argument("--port", type=int, help="default: the first free port from 8501")
    serve.add_argument("--address", default="localhost", help="default: localhost, which only this machine reaches")
    _add_report(commands.add_parser("report", help="write a project's report as one HTML file", allow_abbrev=False))
    if command != "serve":
        from reliscope.api.commands import add_commands  # Slow to import, and the server is another process.

        add_commands(commands, command)
    return parser


def _add_report(parser: argparse.ArgumentParser) -> None:
    parser.description = "Write a project's report: one HTML file that works offline and prints to PDF."
    parser.set_defaults(run=_report)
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


def _serve(arguments: argparse.Namespace) -> int:
    command = [sys.executable, "-P", "-m", "reliscope.ui.frame.server", "run", str(paths.APP)]
    command += ["--server.fileWatcherType", "none", "--server.address", arguments.address]
    if arguments.address in _EVERY_INTERFACE:
        from reliscope.reviews.network import office_url  # Only a server for others needs it.

        if url := office_url(f"http://localhost:{arguments.port or 8501}"):
            print(f"Colleagues on this network can open {url}", file=sys.stderr, flush=True)
    else:
        command += ["--browser.serverAddress", arguments.address]
    if arguments.port is not None:
        command += ["--server.port", str(arguments.port)]
    if os.name == "posix":
        # The server takes this process's place, so that a signal meant for it arrives.
        os.execv(sys.executable, command)
    return subprocess.call(command)
