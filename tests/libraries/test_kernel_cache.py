"""Compiled kernels must not outlive a change in any source that they were compiled from."""

import importlib
import inspect
from pathlib import Path

from numba.core.dispatcher import Dispatcher

import modtop
from modtop._jit import _package_of, _sources

ROOT = Path(modtop.__file__).parent


def test_each_kernel_is_keyed_by_the_files_of_the_kernels_that_it_calls():
    calls = []
    for path in ROOT.rglob("*.py"):
        if "from modtop._jit import" in path.read_text(encoding="utf-8"):
            names = vars(importlib.import_module(".".join(path.relative_to(ROOT.parent).with_suffix("").parts)))
            kernels = {name: value.py_func for name, value in names.items() if isinstance(value, Dispatcher)}
            for caller in (kernel for kernel in kernels.values() if kernel.__module__ == names["__name__"]):
                calls += [(caller, kernels[name]) for name in caller.__code__.co_names if name in kernels]
    sources = {package: _sources(package) for package in {_package_of(caller) for caller, _callee in calls}}
    unkeyed = [pair for pair in calls if Path(inspect.getfile(pair[1])) not in sources[_package_of(pair[0])]]
    assert len(calls) > 100 and unkeyed == []
