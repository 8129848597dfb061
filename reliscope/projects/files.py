"""Saving and opening a whole project."""

import base64
import json
import zlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from engine import limits
from engine.errors import InputError, Problem, quoted
from engine.progress import Progress
from engine.project import Project, dump_project, load_project
from engine.project.schema import FORMAT
from engine.project.workbook_file import is_project_workbook, project_from_workbook, project_to_workbook
from engine.tables.formats.records import holds_records
from engine.tables.raw import RawTable
from engine.tables.reading import Choices, File, named_bytes, refuse_large_file
from reliscope import registry
from reliscope.declaration import Method
from reliscope.projects.identity import completed, with_examples_of_version_1


def as_json(project: Project) -> bytes:
    return dump_project(completed(project))


def as_workbook(project: Project) -> bytes:
    return project_to_workbook(completed(project), registry.table_specs())


def is_project(data: bytes) -> bool:
    """Also for a damaged one. A tracker's JSON export is none."""
    encoding = json.detect_encoding(data)
    if not data[:1000].decode(encoding, "ignore").lstrip().startswith("{"):
        return is_project_workbook(data)
    text = data.decode(encoding, "ignore")
    return f'"{FORMAT}"' in text or '"format"' in text[:30] or not holds_records(text)


def open_project(file: File) -> Project:
    """A project file or workbook. Raises InputError unless all of it can be used."""
    name, data = named_bytes(file)
    project = project_from_workbook(data, name) if data.startswith(b"PK") else load_project(data, name)
    known = {method.key: method for method in registry.load_all()}
    for key, inputs in (item for each in (project.inputs, *project.scenarios.values()) for item in each.items()):
        unknown = [f"method {quoted(key)}"]
        if method := known.get(key):
            settings = {setting.name for setting in method.settings}
            unknown = [f"table {quoted(raw.key)}" for raw in inputs.tables if raw.key not in method.specs]
            unknown += [f"setting {quoted(setting)}" for setting in inputs.settings if setting not in settings]
        if unknown:
            message = f"the project has a {unknown[0]} that is not known. Update Reliscope, or correct the file."
            raise InputError(Problem(message, name))
    return with_examples_of_version_1(project)


def read_files(
    files: Sequence[tuple[str, bytes]], among: Sequence[Method[Any]], choices: Choices, progress: Progress
) -> Project | list[RawTable]:
    """What was uploaded: a whole project, or sheets for these methods."""
    progress.report(0.0, "Reading the file")
    project = next((file for file in files if is_project(file[1])), None)
    if project and len(files) > 1:
        raise InputError(Problem("this is a whole project. Upload it alone.", project[0]))
    return open_project(project) if project else registry.find_sheets_in(files, among, choices)


def packed(project: Project) -> str:
    """The project file, compressed into text that is safe in an address."""
    data = as_json(project)
    refuse_large_file(data, "The project")
    return compressed(data)


def unpacked(text: str, source: str) -> Project:
    return open_project((source, decompressed([text], source)))


def compressed(data: bytes) -> str:
    return base64.urlsafe_b64encode(zlib.compress(data)).decode("ascii").rstrip("=")


def decompressed(texts: Iterable[str], source: str) -> bytes:
    """Joined. It stops just past the limit for a file, so that little text cannot fill the memory."""
    data = bytearray()
    for text in texts:
        unpacker = zlib.decompressobj()
        with suppress(ValueError, zlib.error):
            data += unpacker.decompress(base64.urlsafe_b64decode(text + "=="), limits.MAX_FILE_BYTES + 1 - len(data))
        if len(data) > limits.MAX_FILE_BYTES:
            break
        if not unpacker.eof:
            raise InputError(Problem("it is cut short or damaged. Get a complete copy, or the project file.", source))
    return bytes(data)
