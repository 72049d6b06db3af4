"""Installed outside the checkout, the commands work, with their pages and data."""

import json
import shutil
import site
import subprocess
import sys
import sysconfig
import venv
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.harness import App, Server, launch_chromium, sample_day

CHECKOUT = Path(__file__).resolve().parents[1]


def run(*command, cwd=None):
    ended = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    return ended.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as it is now, committed in a repository of its own."""
    copy = tmp_path_factory.mktemp("repository")
    for name in ("modtop", "pages", "data", "docs", ".streamlit"):
        shutil.copytree(CHECKOUT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("app.py", "pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(CHECKOUT / name, copy)
    run("git", "init", "--quiet", cwd=copy)
    run("git", "add", ".", cwd=copy)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    run("git", *identity, "commit", "--quiet", "--no-verify", "--message", "Test", cwd=copy)
    return copy


def install(requirement, folder):
    """A new environment that borrows the installed dependencies, though not the checkout's own modtop."""
    venv.create(folder)
    paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
    Path(paths["purelib"], "dependencies.pth").write_text("\n".join(site.getsitepackages()))
    python = Path(paths["scripts"], "python")
    flags = ("--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed", "--no-compile")
    run(python, "-m", "pip", "install", *flags, requirement, cwd=folder)
    assert run(python, "-c", "import modtop._paths as p; print(p.ROOT)", cwd=folder).startswith(str(folder))
    assert Path(paths["purelib"], "modtop", "py.typed").exists()
    return python.with_name("modtop")


@contextmanager
def dashboard(modtop, folder):
    with Server(folder / "home", command=[modtop], cwd=folder) as server, sync_playwright() as playwright:
        app = App(launch_chromium(playwright), server).open(as_it_is=True)
        expect(app.map().locator(".leaflet-water-pane path")).to_be_visible()
        yield app
        app.goto("Patients")
        expect(app.page.get_by_test_id("stDataFrame").first).to_be_visible()
        assert "<h1" in app.context.request.get(f"{server.url}/guide").text()
        assert app.outside == []


@pytest.fixture(autouse=True)
def as_a_new_user(monkeypatch):
    """No path leads to the checkout, and kernels go under MODTOP_HOME."""
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.delenv("NUMBA_CACHE_DIR")


def test_from_a_wheel(repository, tmp_path):
    # Built by way of the source archive, so that both are tested.
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path / "dist", repository)
    modtop = install(next((tmp_path / "dist").glob("*.whl")), tmp_path / "environment")

    run(modtop, "solve", "--generations", "1", "--out", "plan.json", "--out", "plan.pdf", cwd=tmp_path)
    assert json.loads((tmp_path / "plan.json").read_text())["score"] > 0
    assert (tmp_path / "plan.pdf").read_bytes().startswith(b"%PDF")
    with dashboard(modtop, tmp_path) as app:
        # A plain day, whose kernels are compiled by now. Those of a margin would take another minute.
        app.choose("Safety margin", "No margin")
        app.choose("Preference", "Fewest minutes in all")
        app.optimize()
        expect(app.map().locator("path.route").first).to_be_attached()


def test_from_a_git_url(repository, tmp_path):
    modtop = install(f"git+{repository.as_uri()}", tmp_path / "environment")

    # With no ambulance there is no search, whose kernels would have to be compiled once more.
    (tmp_path / "depots.csv").write_text("id,lat,lon,ambulances\nD,36.8,10.2,0\n")
    run(modtop, "solve", "--depots", "depots.csv", "--out", "plan.json", cwd=tmp_path)
    assert len(json.loads((tmp_path / "plan.json").read_text())["unvisited"]) == len(sample_day().patients)
    with dashboard(modtop, tmp_path) as app:
        expect(app.map().locator("path.waiting").first).to_be_attached()
