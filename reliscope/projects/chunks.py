"""A project file cut into compressed chunks, so that an edit stores and sends only what it changed."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from engine.project import Project
from engine.tables.reading import refuse_large_file
from reliscope.projects.files import as_json, compressed, decompressed, open_project

SOURCE = "The project in this browser"
# Inside a JSON text a line break is escaped, so this is always where a table's rows begin.
_ROWS = b'"rows": [\n'
_LINES_PER_CHUNK = 4096


@dataclass(frozen=True, eq=False)
class Chunks:
    """Unpacked and joined in the order of `names`, they are a project file of any version."""

    names: tuple[str, ...]
    texts: Mapping[str, str]

    @property
    def size(self) -> int:
        return sum(map(len, self.texts.values()))

    def file(self) -> bytes:
        return decompressed((self.texts.get(name, "") for name in self.names), SOURCE)

    def project(self) -> Project:
        return open_project((SOURCE, self.file()))


def chunks_of(project: Project, known: Mapping[str, str]) -> Chunks:
    """A chunk is named by its content, and one that is `known` is not compressed again. Raises LimitError."""
    data = as_json(project)
    refuse_large_file(data, "The project")
    named = [(hashlib.sha256(piece).hexdigest()[:16], piece) for piece in _pieces(data)]
    return Chunks(tuple(name for name, _ in named), {name: known.get(name) or compressed(p) for name, p in named})


def _pieces(data: bytes) -> Iterator[bytes]:
    for index, table in enumerate(data.split(_ROWS)):
        text = _ROWS + table if index else table
        line_ends = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))
        cuts = line_ends[_LINES_PER_CHUNK::_LINES_PER_CHUNK].tolist()
        yield from (text[start:end] for start, end in zip([0, *cuts], [*cuts, len(text)], strict=True))
