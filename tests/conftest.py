import os

import pytest
from platformdirs import user_cache_path

# One cache of compiled kernels for all tests and their subprocesses, though each has its own home.
os.environ.setdefault("NUMBA_CACHE_DIR", str(user_cache_path("modtop")))


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    monkeypatch.setenv("MODTOP_HOME", str(tmp_path / "home"))
