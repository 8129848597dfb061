"""The methods on offer. Each folder in `reliscope/methods/` declares one, as `declaration.METHOD`."""

import importlib
import importlib.util
import pkgutil
from collections.abc import Iterable, Sequence
from functools import cache
from types import ModuleType
from typing import Any

from engine.tables.raw import RawTable
from engine.tables.reading import Choices, Source, find_sheets
from engine.tables.shapes import plain_tables
from engine.tables.spec import TableSpec
from reliscope import paths
from reliscope.declaration import Method, Offer, declared


@cache
def names() -> list[str]:
    return [module.name for module in pkgutil.iter_modules([paths.PACKAGE / "methods"]) if module.ispkg]


def load(key: str) -> Method[Any]:
    return declared(key)


def optional_part(key: str, module: str) -> ModuleType | None:
    """A module that a method's folder may have, such as `exhibits`. It is imported only when it is needed."""
    name = f"reliscope.methods.{key}.{module}"
    return importlib.import_module(name) if key in names() and importlib.util.find_spec(name) else None


@cache
def load_all() -> list[Method[Any]]:
    return sorted(map(load, names()), key=lambda method: method.order)


def planner() -> Method[Any]:
    """The method that builds on the others."""
    return next(method for method in load_all() if method.needs)


def table_specs() -> dict[str, TableSpec]:
    return {spec.key: spec for spec in specs_of(load_all())}


@cache
def offers() -> dict[str, tuple[Method[Any], Offer[Any]]]:
    """By each word that a link can start with."""
    found = [(word, (m, offer)) for m in load_all() for offer in m.offers for word in (offer.kind, *offer.aliases)]
    if len(dict(found)) < len(found):
        raise ValueError(f"Two offers have the same kind, among {sorted(word for word, _ in found)}.")
    return dict(found)


def find_sheets_in(
    files: Source | Iterable[Source], among: Sequence[Method[Any]], choices: Choices | None = None
) -> list[RawTable]:
    """The tables in these files in their authors' shapes, be they spreadsheets or in a format of one method's own."""
    return find_sheets(files, specs_of(among), [method.import_file for method in among], choices)


def find_in_files(files: Source | Iterable[Source], among: Sequence[Method[Any]]) -> list[RawTable]:
    """The same in plain form."""
    return [raw for sheet in find_sheets_in(files, among) for raw in plain_tables(sheet, specs_of(among))]


def specs_of(methods: Iterable[Method[Any]]) -> list[TableSpec]:
    return [spec for method in methods for spec in method.tables]
