"""The methods on offer. Each module here but `base` and `inputs` declares one, as `METHOD`."""

import importlib
import pkgutil
from collections.abc import Iterable, Sequence
from typing import Any

from engine.errors import InputError, Problems
from engine.tables.raw import RawTable
from engine.tables.reading import File, find_tables, named_bytes
from reliscope.methods.base import Method


def names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules(__path__) if module.name not in ("base", "inputs")]


def load(key: str) -> Method[Any]:
    return importlib.import_module(f"{__name__}.{key}").METHOD


def load_all() -> list[Method[Any]]:
    return sorted(map(load, names()), key=lambda method: method.order)


def find_in_files(files: Iterable[File], among: Sequence[Method[Any]]) -> list[RawTable]:
    """The tables in these files, be they spreadsheets or in a format of one method's own."""
    specs = [spec for method in among for spec in method.tables]
    found: list[RawTable] = []
    problems = Problems()
    for file in files:
        try:
            name, data = named_bytes(file)
            imported = [raw for method in among for raw in method.import_file(name, data)]
            found += imported or find_tables([(name, data)], specs)
        except InputError as error:
            problems.absorb(error)
    problems.raise_any()
    return found
