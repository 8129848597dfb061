"""Runs an inner loop: interpreted while the work is small, and otherwise as machine code.

numba writes that code once, and it is kept on disk. Later processes load it with llvmlite alone, in a twentieth of the
time that numba takes to start.
"""

import contextlib
import ctypes
import hashlib
import os
import platform
import sys
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import FunctionType
from typing import Any

import numpy as np

from engine.solvers.bdd import kernel, truncation

INTERPRETED_STEPS = 30_000
"""About as many steps as the interpreter does in the time that loading the machine code takes."""
_STEPS_TO_COMPILE = 600_000

# Each loop's arguments: n is an integer, and the others are arrays of int32 (i), int64 (l) or float64 (f), with their
# number of dimensions.
_ARGUMENTS: dict[Callable[..., Any], str] = {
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

_loading = threading.Lock()
_native: dict[Callable[..., Any], Callable[..., Any]] = {}


def call(loop: Callable[..., Any], work: int, *arguments: Any) -> Any:
    """`work` is roughly how many steps this call, or the job that it is part of, takes."""
    if not is_loaded() and (work <= INTERPRETED_STEPS or (work <= _STEPS_TO_COMPILE and not is_compiled())):
        return interpret(loop, *arguments)
    if not _native:
        load()
    return _native[loop](*arguments)


def interpret(loop: Callable[..., Any], *arguments: Any) -> Any:
    # A memoryview yields Python's own numbers, which are quicker than NumPy's and do not overflow.
    return loop(*(each.data if isinstance(each, np.ndarray) else each for each in arguments))


def is_loaded() -> bool:
    return bool(_native)


def is_compiled() -> bool:
    return is_loaded() or any(path.exists() for path in _paths())


def will_compile(work: int) -> bool:
    return work > _STEPS_TO_COMPILE and not is_compiled()


def load() -> None:
    """Takes some seconds if this version was never compiled on this machine."""
    with _loading:
        if _native:
            return
        from llvmlite import binding

        code = next(filter(None, map(_read, _paths())), None) or _stored(_compiled())
        engine = binding.create_mcjit_compiler(binding.parse_assembly(""), _machine())
        engine.add_object_file(binding.ObjectFileRef.from_data(code))
        engine.finalize_object()
        _native.update({loop: _NativeLoop(engine, loop) for loop in _ARGUMENTS})


class _NativeLoop:
    """Calls by numba's convention: places for the result and for an error, and then each array field by field."""

    def __init__(self, engine: Any, loop: Callable[..., Any]) -> None:
        self._engine, self._name, self._kinds = engine, loop.__name__, _ARGUMENTS[loop].split()
        words = sum(1 if kind == "n" else 5 + 2 * int(kind[1]) for kind in self._kinds)
        prototype = ctypes.CFUNCTYPE(ctypes.c_int32, *[ctypes.c_int64] * (2 + words))
        self._function = prototype(engine.get_function_address(f"reliscope_{self._name}"))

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
    import numba  # Slow to import.
    from llvmlite import binding
    from numba.extending import register_jitable

    # Nothing in the loops allocates or raises, so their code needs nothing of numba when it runs.
    options = {"_nrt": False, "error_model": "numpy"}
    for helper in {each for module in (kernel, truncation) for each in vars(module).values() if callable(each)}:
        if isinstance(helper, FunctionType) and helper not in _ARGUMENTS:
            register_jitable(forceinline=True, **options)(helper)
    njit: Any = numba.njit
    joined = None
    for loop, kinds in _ARGUMENTS.items():
        signature = tuple(
            numba.int64 if kind == "n" else numba.types.Array(numba.from_dtype(_TYPES[kind[0]]), int(kind[1]), "C")
            for kind in kinds.split()
        )
        compiled = njit(signature, no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)(loop)
        module = binding.parse_assembly(compiled.inspect_llvm(signature))
        module.get_function(compiled.overloads[signature].fndesc.mangled_name).name = f"reliscope_{loop.__name__}"
        if joined is None:
            joined = module
        else:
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
