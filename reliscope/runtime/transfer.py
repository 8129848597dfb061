"""Work to a worker and its result back, as pickles. These bytes never come from a user, a link or the database.

They go through a private temporary file, which is read and written without the GIL. A pipe would copy a large table
four times while holding it.

Tables, inputs and outcomes are immutable and compared by identity. Those that a result shares with its work
therefore come back as the sender's own objects, not as copies.
"""

import io
import pickle
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import cloudpickle

MANY_ITEMS, _BLOCK = 5000, 200


def write_work(work: object, path: Path) -> list[object]:
    """Returns the originals that `read_result` needs."""
    originals: list[object] = []

    class Noting(cloudpickle.Pickler):
        def reducer_override(self, value: object) -> Any:
            if _comparison(value) == "identity":
                originals.append(value)
            return super().reducer_override(value)

    with path.open("wb") as stream:
        pickler = Noting(stream, pickle.HIGHEST_PROTOCOL)
        pickler.dump(work)
        pickler.dump(list(originals))
    return originals


def read_work(path: Path) -> tuple[Any, list[object]]:
    """The work, and the copies that `write_result` needs."""
    with path.open("rb") as stream:
        unpickler = pickle.Unpickler(stream)  # noqa: S301
        return unpickler.load(), unpickler.load()


def write_result(result: object, copies: list[object], path: Path) -> None:
    places = {id(copy): place for place, copy in enumerate(copies)}

    class Referring(cloudpickle.Pickler):
        def reducer_override(self, value: object) -> Any:
            if id(value) in places:
                return _original, (places[id(value)],)
            if _comparison(value) == "identity":
                return object.__new__, (type(value),), {name: _packed(each) for name, each in vars(value).items()}
            return super().reducer_override(value)

    with path.open("wb") as stream:
        Referring(stream, pickle.HIGHEST_PROTOCOL).dump(result)


def read_result(path: Path, originals: list[object]) -> Any:
    class Resolving(pickle.Unpickler):
        def find_class(self, module: str, name: str) -> Any:
            is_reference = (module, name) == (__name__, _original.__name__)
            return originals.__getitem__ if is_reference else super().find_class(module, name)

    with path.open("rb") as stream:
        return Resolving(stream).load()


class _PackedList(Sequence[Any]):
    """Unpacks a block of items when one of them is first asked for."""

    def __init__(self, items: Sequence[object]) -> None:
        self._size = len(items)
        self._blocks: list[Any] = [_pickled_apart(items[n : n + _BLOCK]) for n in range(0, len(items), _BLOCK)]

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[each] for each in range(self._size)[index]]
        number, place = divmod(range(self._size)[index], _BLOCK)
        if isinstance(block := self._blocks[number], bytes):
            block = self._blocks[number] = pickle.loads(block)  # noqa: S301
        return block[place]


class _PackedDict(Mapping[Any, Any]):
    def __init__(self, items: Mapping[object, object]) -> None:
        self._places, self._values = {key: place for place, key in enumerate(items)}, _PackedList([*items.values()])

    def __len__(self) -> int:
        return len(self._places)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._places)

    def __contains__(self, key: object) -> bool:
        return key in self._places

    def __getitem__(self, key: object) -> Any:
        return self._values[self._places[key]]


def _packed(value: Any) -> Any:
    """A page shows a few of a large tree's elements. Making them all would stop every other page for a second."""
    if type(value) not in (dict, list) or len(value) < MANY_ITEMS:
        return value
    items = value.values() if isinstance(value, dict) else value
    if not all(item is None or isinstance(item, tuple) or _comparison(item) == "value" for item in items):
        return value
    try:
        return _PackedDict(value) if isinstance(value, dict) else _PackedList(value)
    except _HasIdentityError:
        return value


class _HasIdentityError(Exception):
    """Pickled apart from the rest, the object would come back as a copy, which equals nothing."""


class _ValuePickler(cloudpickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        if _comparison(value) == "identity":
            raise _HasIdentityError
        return super().reducer_override(value)


def _pickled_apart(items: Sequence[object]) -> bytes:
    _ValuePickler(stream := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(items)
    return stream.getvalue()


def _comparison(value: object) -> str:
    """How a frozen dataclass is compared: by "value" or by "identity". Empty for anything else."""
    declared = getattr(type(value), "__dataclass_params__", None)
    return "" if not declared or not declared.frozen else "value" if declared.eq else "identity"


def _original(place: int) -> object:
    """Only a name in the pickle, which `read_result` replaces."""
    raise pickle.UnpicklingError("A result can only be unpacked with the originals of its work.")
