import pytest

from modtop._solve.proof import exact


@pytest.fixture
def unaided(monkeypatch):
    """On days this small `ma-plus` would find every optimum, and leave the proof nothing to get wrong."""
    monkeypatch.setattr(exact._Run, "_heuristic", lambda run, settings, start: start)
