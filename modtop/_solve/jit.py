"""The decorators for numba kernels, and the folder that keeps their compiled code."""

import os
import tempfile
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar

import numba
from platformdirs import user_cache_path

Function = TypeVar("Function", bound=Callable[..., Any])

_SOLVE = Path(__file__).parent


@cache
def _cache_folder(package: Path) -> str:
    """Keyed by the sources, since numba misses a change in a callee that lives in another file."""
    digest = sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in sorted({*package.glob("*.py"), _SOLVE / "instance.py", _SOLVE / "jit.py", _SOLVE / "rng.py"}):
        digest.update(source.read_bytes())
    home = os.environ.get("MODTOP_HOME")
    base = os.environ.get("NUMBA_CACHE_DIR") or (Path(home) / "kernels" if home else user_cache_path("modtop"))
    folder = Path(base) / f"{package.name}-{digest.hexdigest()[:16]}"
    try:
        Path(home or base).mkdir(mode=0o700, parents=True, exist_ok=True)
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return tempfile.mkdtemp(prefix="modtop-")
    return str(folder)


def _compile(function: Function, **options: Any) -> Function:
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(Path(function.__code__.co_filename).parent)
    try:
        return numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True, **options)(function)
    finally:
        numba.config.CACHE_DIR = before


def entry(function: Function) -> Function:
    """A kernel that Python calls. It may allocate arrays, and its compiled code is kept on disk."""
    return _compile(function, cache=True)


def kernel(function: Function) -> Function:
    """A kernel that only kernels call. It cannot allocate or return arrays.

    In exchange it counts no references: those atomic counts would cost more than most moves do, and
    would make threads that share an instance wait for each other.
    """
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def inline(function: Function) -> Function:
    """A `kernel` of a few lines, which LLVM always copies into its callers."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, forceinline=True)
