"""What a method declares, so that the page, the Overview and the command line can all run it."""

import importlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Generic, Protocol, TypeVar

from engine.errors import InputError, Problems
from engine.evidence import Sampled, Unsampled
from engine.links import Distribution, LinkedValue
from engine.progress import Progress
from engine.project import Project
from engine.tables.checking import read_value
from engine.tables.editing import blank_table
from engine.tables.raw import RawTable
from engine.tables.spec import Column, TableSpec
from engine.tables.table import Table
from reliscope.views.parts import Answer, ResultTable
from reliscope.views.uncertainty import TargetTest, at_least

BAD_SETTING = "setting"
PROJECT_EXAMPLE = "Targeting system"
"""The title of each method's part in the example project."""


class Noted(Protocol):
    @property
    def notes(self) -> Sequence[str]: ...


Result = TypeVar("Result", bound=Noted)
Values = Mapping[str, Any]
"""Settings by name, checked: a float, a bool or a text, and None for a blank."""


@dataclass(frozen=True)
class Setting:
    """A single input: a box on the page, and a flag of the command."""

    column: Column
    default: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)
    """How the page words each choice. The entry for "" offers a blank."""
    options: Callable[[Sequence[Table]], Sequence[str]] | None = None
    """For a name that is picked from the user's own tables."""
    several: bool = False
    """It takes any number of those names, joined by "; ". Its flag can be repeated."""
    placeholder: str = "none"
    """What a blank box stands for."""
    replaces: tuple[str, ...] = ()
    """Settings that the page clears when this one is filled in."""
    follows_data: bool = False
    """Goes back to its default when a new main table is uploaded."""
    verdict_only: bool = False
    """A target that only decides between met and missed. An example's value never passes on to the user's data."""
    after_analysis: bool = False
    """The analysis does not get it, and so is not repeated when it changes."""
    shown: Callable[[Mapping[str, str]], bool] = lambda texts: True
    """Whether the page shows it beside the answer, given the texts of all settings."""
    reworded: Callable[[Sequence[RawTable]], Column | None] = lambda tables: None
    """Its label and help, where what it means depends on the tables."""

    def for_tables(self, tables: Sequence[RawTable]) -> "Setting":
        return replace(self, column=column) if (column := self.reworded(tables)) else self

    @property
    def name(self) -> str:
        return self.column.name


@dataclass(frozen=True, eq=False)
class Example:
    title: str
    credit: str
    """Where the data is from, or that it is illustrative."""
    files: tuple[str, ...]
    """Under sample_data/."""
    settings: Mapping[str, str] = field(default_factory=dict)
    fits_project: bool = False
    """It describes the example project's system, so that project's links into it hold."""


@dataclass(frozen=True)
class Repair:
    """A cure that one click applies to one table."""

    label: str
    table: TableSpec
    apply: Callable[[Table], RawTable]


@dataclass(frozen=True, eq=False)
class Offer(Generic[Result]):
    """Values of a result that other methods' cells can link to, as "kind: name"."""

    kind: str
    """One or two lower-case words, of which the first is the noun for an item."""
    quantity: str
    description: str
    """Follows "takes its value from"."""
    values: Callable[[Result, Sequence[Table]], Mapping[str, LinkedValue]]
    aliases: tuple[str, ...] = ()

    @property
    def noun(self) -> str:
        return self.kind.split()[0]


@dataclass(frozen=True)
class LinkColumn:
    """A column whose cells may link to any offer of this quantity."""

    table: TableSpec
    column: str
    quantity: str


@dataclass(frozen=True)
class Interval(Generic[Result]):
    """How to sample the figure that the target is about."""

    sample: Callable[[Result, Sequence[Table], Progress], Sampled | Unsampled | None]
    """None if nothing behind the figure is uncertain."""
    subject: Callable[[Result], str]
    goal: Callable[[float], TargetTest] = at_least
    of_failure: bool = False
    """The figure is a chance of failure, not of success."""
    keys: tuple[str, str] = ("reliability", "unreliability")
    """In JSON, of the intervals of success and of failure."""
    own_inputs: Callable[[Result], Iterable[Distribution]] = lambda result: ()
    """The uncertain values in its own tables. With those of its links, they are what could settle a close call."""
    sample_today: Callable[[Result], Sampled | Unsampled | None] = lambda result: None
    """Where `sample` is about a plan: the same without it."""


@dataclass(frozen=True, eq=False)
class Method(Generic[Result]):
    key: str
    """The name of its folder, of its file in pages/, and its address."""
    order: int
    title: str
    question: str
    glossary: str
    """One line that explains the method's jargon."""
    icon: str
    tables: tuple[TableSpec, ...]
    main_tables: tuple[TableSpec, ...]
    """Those that can stand alone. Uploading one of them drops what is left of the example."""
    settings: tuple[Setting, ...]
    examples: tuple[Example, ...]
    analyse: Callable[[Sequence[Table], Values, Progress], Result]
    answer: Callable[[Result, Values], Answer]
    result_tables: Callable[[Result, Values], Sequence[ResultTable]]
    to_json: Callable[[Result, Values], dict[str, Any]]
    key_numbers: Callable[[Result], Mapping[str, float | None]]
    """The headline figures in full precision, for the stored result. A released name keeps its meaning."""
    explanation: str
    """Markdown for "How this is calculated"."""
    suits: str = ""
    """The data that it is for, in up to four words, such as "a failure log". The Overview has one line for them all."""
    target: Setting | None = None
    """The one of `settings` that the verdict is about."""
    offers: tuple[Offer[Result], ...] = ()
    accepts: tuple[LinkColumn, ...] = ()
    interval: Interval[Result] | None = None
    prepare_page: Callable[[Result], object] = lambda result: None
    """Asks for those of the result's cached figures that the page shows first, if they can be slow."""
    project_example: Example | None = None
    """Its part in the example project, if that is not its first example."""
    needs: tuple[str, ...] = ()
    """Methods that this one builds on. Their results and settings come among its values."""
    builds_on: Callable[[Project], tuple[str, ...]] | None = None
    """In place of `needs`, where that depends on the project. One that is not in `needs` may lack a result."""
    alternatives: tuple[TableSpec, ...] = ()
    """Different forms of the same data: uploading one replaces all."""
    repairs: Mapping[str, Repair] = field(default_factory=dict)
    """By the kind of problem that each cures."""
    for_editing: Callable[[Table], RawTable] = lambda table: table.whole
    """The form in which a sound upload is kept and edited."""
    for_storing: Callable[[RawTable], RawTable] = lambda raw: raw
    """What the project may hold of an upload, sound or not."""
    split: Callable[[RawTable], Sequence[RawTable]] = lambda raw: [raw]
    """Parts of a sound upload that are edited apart, each in a tab."""
    part_name: Callable[[RawTable], str] = lambda raw: ""
    blank: Callable[[TableSpec], RawTable] = blank_table
    """A table to start from, on the page and as a template."""
    own_format: str = ""
    """The name of the format that `import_file` reads."""
    import_file: Callable[[str, bytes], Sequence[RawTable]] = lambda name, data: ()
    """Turns a file in a format of the method's own into tables; no tables for any other file."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process has the same declaration, so only the key travels."""
        return declared, (self.key,)

    @property
    def command(self) -> str:
        return self.key.replace("_", "-")

    @property
    def specs(self) -> dict[str, TableSpec]:
        return {spec.key: spec for spec in self.tables}

    def needs_in(self, project: Project) -> tuple[str, ...]:
        return self.builds_on(project) if self.builds_on else self.needs

    def setting_texts(self, typed: Mapping[str, str]) -> dict[str, str]:
        return {setting.name: typed.get(setting.name, setting.default) for setting in self.settings}

    def for_analysis(self, values: Values) -> Values:
        withheld = {setting.name for setting in self.settings if setting.after_analysis}
        return {name: value for name, value in values.items() if name not in withheld}

    def read_settings(self, typed: Mapping[str, str], tables: Sequence[RawTable] = ()) -> Values:
        texts, values, problems = self.setting_texts(typed), {}, Problems()
        for setting in self.settings:
            try:
                values[setting.name] = read_value(texts[setting.name], setting.for_tables(tables).column)
            except InputError as error:
                problems.add(replace(error.problems[0], kind=BAD_SETTING))
        problems.raise_any()
        return values


def declared(key: str) -> Method[Any]:
    return importlib.import_module(f"reliscope.methods.{key}.declaration").METHOD
