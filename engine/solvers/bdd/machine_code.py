"""The inner loops as machine code that numba writes once, and that is then kept on disk.

Later processes load it with llvmlite alone, in a twentieth of the time that numba takes to start. That rests on
numba's calling convention, so it is done only where it is tested.
"""

import contextlib
import ctypes
import hashlib
import os
import platform
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np

from engine.solvers.bdd import kernel, truncation

Loops = dict[Callable[..., Any], Callable[..., Any]]

# Each loop's arguments: n is an integer, and the others are arrays of int32 (i), int64 (l) or float64 (f), with their
# number of dimensions.
ARGUMENTS: dict[Callable[..., Any], str] = {
    kernel.run: "i2 i1 i2 i1 i2 i2 l1 n",
    kernel.index_nodes: "i2 n i1",
    kernel.mark_descendants: "i2 i1 i1",
    kernel.copy_marked: "i2 i1 i1 i2",
    kernel.evaluate: "i2 i1 i1 f3 f2 f2",
    kernel.cofactor_differences: "i2 i1 f2 f2 f1 f1",
    kernel.condition: "i2 i1 l2 f2 f2 f1 n f1 f1 f2",
    kernel.best_sums: "i2 i1 f1 f1",
    kernel.best_sums_through: "i2 i1 f1 f1 f1 f1",
    kernel.count_by_order: "i2 i1 l1 l1 f1 n n",
    truncation.combine: "n n n n f1 f1 i2 i1 f1 l1 i2 i1 f1 i1",
    truncation.sweep: "i2 f1 i1",
}
_TYPES = {"i": np.dtype(np.int32), "l": np.dtype(np.int64), "f": np.dtype(np.float64)}
_DIGEST_BYTES = 32
# Nothing in the loops allocates or raises, so their code needs nothing of numba when it runs.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def is_supported() -> bool:
    return (sys.platform, platform.machine()) == ("linux", "x86_64") and sys.maxsize > 2**32


def is_kept() -> bool:
    return any(path.exists() for path in _paths())


def loops() -> Loops:
    from llvmlite import binding

    code = next(filter(None, map(_read, _paths())), None) or _stored(_compiled())
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), _machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return {loop: _NativeLoop(engine, loop) for loop in ARGUMENTS}


def jit(loop: Callable[..., Any], **options: Any) -> Any:
    numba = _numba()
    kinds = tuple(
        numba.int64 if kind == "n" else numba.types.Array(numba.from_dtype(_TYPES[kind[0]]), int(kind[1]), "C")
        for kind in ARGUMENTS[loop].split()
    )
    return numba.njit(kinds, **_OPTIONS, **options)(loop)


@cache
def _numba() -> Any:
    import numba  # Slow to import.
    from numba.extending import register_jitable

    for helper in {each for module in (kernel, truncation) for each in vars(module).values() if callable(each)}:
        if isinstance(helper, FunctionType) and helper not in ARGUMENTS:
            register_jitable(forceinline=True, **_OPTIONS)(helper)
    return numba


class _NativeLoop:
    """Calls by numba's convention: places for the result and for an error, and then each array field by field."""

    def __init__(self, engine: Any, loop: Callable[..., Any]) -> None:
        self._engine, self._name, self._kinds = engine, loop.__name__, ARGUMENTS[loop].split()
        words = sum(1 if kind == "n" else 5 + 2 * int(kind[1]) for kind in self._kinds)
        prototype = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_int64] * (2 + words))
        if not (address := engine.get_function_address(f"reliscope_{self._name}")):
            raise RuntimeError(f"The machine code has no {self._name}.")
        self._function = prototype(address)

    def __call__(self, *arguments: Any) -> int:
        places = (ctypes.c_int64 * 2)()
        words = [ctypes.addressof(places), ctypes.addressof(places) + 8]
        for kind, each in zip(self._kinds, arguments, strict=True):
            if kind == "n":
                words.append(int(each))
            elif each.dtype == _TYPES[kind[0]] and each.ndim == int(kind[1]) and each.flags.c_contiguous:
                words += (0, 0, each.size, each.itemsize, each.ctypes.data, *each.shape, *each.strides)
            else:
                raise TypeError(f"{self._name} takes a contiguous array of kind {kind}, not {each.dtype}{each.shape}.")
        if self._function(*words) > 0:
            raise RuntimeError(f"{self._name} failed.")
        return places[0]


def _machine() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    # For any processor of this family: the file may be copied to another along with the program.
    return binding.Target.from_triple(binding.get_process_triple()).create_target_machine(opt=3, jit=True)


def _compiled() -> bytes:
    from llvmlite import binding

    modules = []
    for loop in ARGUMENTS:
        compiled = jit(loop, no_cpython_wrapper=True, no_cfunc_wrapper=True)
        ((kinds, result),) = compiled.overloads.items()
        modules.append(binding.parse_assembly(compiled.inspect_llvm(kinds)))
        modules[-1].get_function(result.fndesc.mangled_name).name = f"reliscope_{loop.__name__}"
    joined, *others = modules
    for module in others:
        joined.link_in(module)
    return _machine().emit_object(joined)


@cache
def _paths() -> list[Path]:
    """Beside Python's own compiled files, or else in the user's cache."""
    import llvmlite
    import platformdirs

    sources = [Path(name or "").read_bytes() for name in (__file__, kernel.__file__, truncation.__file__)]
    system = (llvmlite.__version__, sys.platform, platform.machine())
    name = f"loops-{hashlib.sha256(repr((sources, system)).encode()).hexdigest()[:24]}.o"
    return [Path(__file__).with_name("__pycache__") / name, platformdirs.user_cache_path("reliscope") / name]


def _read(path: Path) -> bytes | None:
    """None for a file that is missing or damaged."""
    try:
        data = path.read_bytes()
    except OSError:
        return None
    return data[_DIGEST_BYTES:] if hashlib.sha256(data[_DIGEST_BYTES:]).digest() == data[:_DIGEST_BYTES] else None


def _stored(code: bytes) -> bytes:
    for path in _paths():
        with contextlib.suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            (unfinished := path.with_suffix(f".{os.getpid()}")).write_bytes(hashlib.sha256(code).digest() + code)
            unfinished.replace(path)
            break
    return code
