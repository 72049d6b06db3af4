"""The decorators for numba kernels, and the folder that keeps their compiled code. Private."""

import os
import tempfile
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar

import numba
from platformdirs import user_cache_path

from modtop._jit.numba_internals import KERNEL_ONLY, load_without_compiler

Function = TypeVar("Function", bound=Callable[..., Any])

_ROOT = Path(__file__).parents[1]
# Kernels of any package may be compiled from these too.
_SHARED_SOURCES = (
    *("_jit/*.py", "_model/margin.py", "_model/segments.py"),
    *(f"_solve/{name}.py" for name in ("instance", "evaluation", "rng", "schedule", "timing")),
)
_BORROWED_SOURCES = {"timed": ("_solve/plus/**/*.py",)}  # by package: another's kernels, constants and types


def _sources(package: Path) -> list[Path]:
    own = () if package == _ROOT / "_solve" else package.rglob("*.py")
    patterns = (*_SHARED_SOURCES, *_BORROWED_SOURCES.get(package.name, ()))
    return sorted({*own, *(path for pattern in patterns for path in _ROOT.glob(pattern))})


@cache
def _cache_folder(package: Path) -> str:
    """Keyed by the sources, since numba misses a change in a callee that lives in another file."""
    digest = sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in _sources(package):
        digest.update(source.read_bytes())
    home = os.environ.get("MODTOP_HOME")
    base = os.environ.get("NUMBA_CACHE_DIR") or (Path(home) / "kernels" if home else user_cache_path("modtop"))
    folder = Path(base) / f"{package.name}-{digest.hexdigest()[:16]}"
    try:
        Path(home or base).mkdir(mode=0o700, parents=True, exist_ok=True)
        folder.mkdir(parents=True, exist_ok=True)
        # Not by `tempfile`, which on Windows tries new names for ever in a folder that refuses them.
        trial = folder / os.urandom(8).hex()
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError:
        return tempfile.mkdtemp(prefix="modtop-")
    return str(folder)


def _package_of(function: Callable[..., Any]) -> Path:
    """Such as `_solve/plus`, for a kernel in any of its subfolders."""
    return _ROOT.joinpath(*function.__module__.split(".")[1:-1][:2])


def _compile(function: Function, *, loads_quickly: bool = False, **options: Any) -> Function:
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(_package_of(function))
    try:
        compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
        if loads_quickly:
            load_without_compiler(compiled)
        return compiled
    finally:
        numba.config.CACHE_DIR = before


def entry(function: Function) -> Function:
    """A kernel that Python calls. It may allocate arrays, and its compiled code is kept on disk."""
    return _compile(function, cache=True)


def plain_entry(function: Function) -> Function:
    """An `entry` that loads sooner. It may use arithmetic, arrays and lists, but no library such as BLAS."""
    return _compile(function, loads_quickly=True, cache=True)


def kernel(function: Function) -> Function:
    """A kernel that only kernels call. It cannot allocate or return arrays.

    In exchange it counts no references: those atomic counts would cost more than most moves do, and
    would make threads that share an instance wait for each other.
    """
    return _compile(function, **KERNEL_ONLY)


def inline(function: Function) -> Function:
    """A `kernel` of a few lines, which LLVM always copies into its callers."""
    return _compile(function, **KERNEL_ONLY, forceinline=True)
