"""Installs what modtop needs into .venv, on any system, and then does one of these:

    run [FLAGS]          opens the dashboard (the default); FLAGS are those of `modtop app`
    test [FLAGS]         runs every test; FLAGS are pytest's
    test-fast [FLAGS]    runs all tests but the slow ones
    lint                 runs ruff, mypy and the check of imports
    install              nothing more
    install-tools        installs what the tests need too
    COMMAND [FLAGS]      runs any other `modtop` command, such as solve or backup

The Makefile and modtop.bat call this script. It needs only the standard library of Python 3.7, so that it can
tell the owner of an old Python what to do. The translations are not installed yet, so it speaks French and English.
"""

from __future__ import annotations

import hashlib
import os
import re
import shutil
import signal
import subprocess
import sys
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

WINDOWS = sys.platform == "win32"
ROOT = Path(__file__).absolute().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if WINDOWS else "bin/python")
_UNFINISHED = VENV / ".unfinished"
STATE = ROOT / ".start"  # locks, the running dashboard's address, and the last installation's log

# The versions for which every package of requirements.txt has a wheel, the best tested first.
VERSIONS = ("3.12", "3.11", "3.13", "3.14", "3.15")
_IS_SUITABLE = f"""
import sys, sysconfig
assert "%d.%d" % sys.version_info[:2] in {VERSIONS!r} and not sysconfig.get_config_var("Py_GIL_DISABLED")
assert sys.platform != "win32" or sysconfig.get_platform() == "win-amd64"
"""
# A planner's laptop has no compiler, and pip would fail obscurely for want of one. openlocationcode is pure Python.
_ONLY_WHEELS = ("--only-binary=:all:", "--no-binary=openlocationcode") if WINDOWS else ()
_PIP_FLAGS = ("--timeout=60", "--disable-pip-version-check")
_ATTEMPTS = 3
# Whole files are dealt to the workers, in the order that tests/conftest.py gives them.
_PYTEST = ("pytest", "--numprocesses", "auto", "--dist", "loadfile", "--no-loadscope-reorder")

TEXTS = {
    "wrong python": (
        "modtop a besoin de Python 3.11 à 3.15, en 64 bits (x64 sous Windows). Trouvé : {found}.\n"
        "Installez Python 3.13 depuis https://www.python.org/downloads/ puis relancez.",
        "modtop needs Python 3.11 to 3.15, 64-bit (x64 on Windows). Found: {found}.\n"
        "Install Python 3.13 from https://www.python.org/downloads/ and start again.",
    ),
    "cannot write": (
        "Impossible d'écrire dans {root} ({cause}). Copiez ce dossier dans votre dossier personnel, puis relancez.",
        "Cannot write in {root} ({cause}). Copy this folder into your own, and start again.",
    ),
    "installing": (
        "Installation : environ 250 Mo à télécharger, une seule fois. Cela prend plusieurs minutes.",
        "Installing: about 250 MB to download, only once. This takes several minutes.",
    ),
    "busy": (
        "modtop s'installe ou démarre déjà dans une autre fenêtre. Attendez qu'elle ait fini.",
        "modtop is already being installed or started in another window. Wait for that one.",
    ),
    "network": (
        "Le téléchargement a échoué. Vérifiez la connexion à internet (ou le proxy), puis relancez.\n"
        "Les fichiers déjà téléchargés sont conservés.",
        "The download failed. Check the internet connection (or the proxy), and start again.\n"
        "The files already downloaded are kept.",
    ),
    "disk full": (
        "Le disque est plein. Libérez 2 Go, puis relancez.",
        "The disk is full. Free 2 GB, and start again.",
    ),
    "long path": (
        "Le chemin de ce dossier est trop long pour Windows. Déplacez-le, par exemple vers C:\\modtop, puis relancez.",
        "This folder's path is too long for Windows. Move it, to C:\\modtop for example, and start again.",
    ),
    "in use": (
        "Un fichier à remplacer est utilisé ou protégé. Fermez les autres fenêtres de modtop, puis relancez.",
        "A file that must be replaced is in use or protected. Close modtop's other windows, and start again.",
    ),
    "no wheel": (
        "Une bibliothèque est introuvable pour ce Python. Installez Python 3.13, supprimez {venv}, puis relancez.",
        "A library cannot be found for this Python. Install Python 3.13, delete {venv}, and start again.",
    ),
    "no runtime": (
        "Une DLL de Windows manque. Installez https://aka.ms/vs/17/release/vc_redist.x64.exe puis relancez.",
        "A Windows DLL is missing. Install https://aka.ms/vs/17/release/vc_redist.x64.exe and start again.",
    ),
    "failed": (
        "L'installation a échoué. La cause est ci-dessus, et dans {log}.",
        "The installation failed. The cause is above, and in {log}.",
    ),
    "starting": (
        "modtop démarre. Laissez cette fenêtre ouverte : la fermer arrête modtop.",
        "modtop is starting. Leave this window open: closing it stops modtop.",
    ),
    "running": ("modtop est déjà ouvert : {address}", "modtop is already running: {address}"),
    "stopped": (
        "modtop s'est arrêté sur l'erreur ci-dessus. Vos journées enregistrées sont conservées.",
        "modtop stopped with the error above. Your saved days are kept.",
    ),
}
# What a failed step printed, and the text that explains it. The first match counts: offline, pip also finds no version.
_CAUSES = (
    ("No space left|Errno 28|WinError 112", "disk full"),
    ("Long Path|WinError 206", "long path"),
    (r"WinError (5|32)\]|Errno 13", "in use"),
    ("DLL load failed", "no runtime"),
    (
        r"Connection|timed out|ProxyError|SSLError|IncompleteRead|incomplete-download|HASHES|HTTP error|is invalid",
        "network",
    ),
    ("No matching distribution", "no wheel"),
)


def text(key: str, **values: object) -> str:
    return "\n" + "\n\n".join(TEXTS[key]).format(root=ROOT, venv=VENV, log=STATE / "install.log", **values) + "\n"


class Failure(Exception):
    """Its text says what the user can do."""


class Busy(Failure):
    """Another window holds the lock."""


@contextmanager
def locked(name: str) -> Iterator[None]:
    """The system frees the lock when this process ends, however it ends."""
    STATE.mkdir(exist_ok=True)
    with (STATE / f"{name}.lock").open("ab") as file:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            raise Busy(text("busy")) from None
        yield


def succeeds(*command: str | Path) -> bool:
    try:
        return not subprocess.run(list(map(str, command)), input=b"", capture_output=True).returncode
    except OSError:
        return False


def output_of(*command: str | Path, merged: bool = False) -> subprocess.Popen[str]:
    """Starts a program whose lines can be read as it prints them."""
    return subprocess.Popen(
        list(map(str, command)),
        cwd=ROOT,
        env={**os.environ, "PYTHONIOENCODING": "utf-8", "PYTHONUNBUFFERED": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT if merged else None,
        encoding="utf-8",
        errors="replace",
    )


@contextmanager
def ending_together(process: subprocess.Popen) -> Iterator[None]:
    """Whoever stops this script, as make or a service manager may, means to stop the program that it started."""
    usual = signal.signal(signal.SIGTERM, lambda signum, frame: process.terminate())
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, usual)


def step(*command: str | Path) -> None:
    """One step of the installation. It is tried again if the connection broke after some progress."""
    for _attempt in range(_ATTEMPTS):
        with output_of(*command, merged=True) as process, (STATE / "install.log").open("w", encoding="utf-8") as log:
            for line in process.stdout:
                log.write(line)
                if not line.startswith(("Requirement already satisfied", "Collecting", "Ignoring")):
                    print(line, end="", flush=True)
        if not process.returncode:
            return
        printed = (STATE / "install.log").read_text(encoding="utf-8")
        cause = next((key for pattern, key in _CAUSES if re.search(pattern, printed)), "failed")
        if cause != "network" or "Downloading" not in printed:
            break
    raise Failure(text(cause))


def suitable_python() -> list[str]:
    """The Python that runs this script if it will do, else another that is installed."""
    others = [["py", f"-{version}"] if WINDOWS else [f"python{version}"] for version in VERSIONS]
    for command in [[sys.executable], *others, ["python"]]:
        if succeeds(*command, "-c", _IS_SUITABLE):
            return command
    raise Failure(text("wrong python", found=sys.version.replace("\n", " ")))


def pip_install(*arguments: str) -> None:
    # pip takes a half-unpacked package for installed, so after a kill or a full disk it must unpack all again.
    was_cut_short = _UNFINISHED.exists()
    _UNFINISHED.touch()
    try:
        step(PYTHON, "-m", "pip", "install", *_PIP_FLAGS, *["--force-reinstall"] * was_cut_short, *arguments)
    except Failure as failure:
        if not was_cut_short and str(failure) == text("network"):  # pip downloads all before it unpacks any
            _UNFINISHED.unlink()
        raise
    finally:
        make_path_relative()
    _UNFINISHED.unlink()


def make_path_relative() -> None:
    """pip notes this folder's full path, which breaks when the folder moves.

    Python 3.11 also reads that note in the Windows code page, and then cannot start if the path has Arabic letters.
    """
    for pattern in ("Lib/site-packages/*modtop*.pth", "lib/*/site-packages/*modtop*.pth"):
        for note in VENV.glob(pattern):
            note.write_text(os.path.relpath(ROOT, note.parent) + "\n", encoding="ascii")


def install_product() -> None:
    print(text("installing"), flush=True)
    pip_install(*_ONLY_WHEELS, "-r", "requirements.txt", "-e", ".")
    step(PYTHON, "-c", "import modtop, numba")


def install_tools() -> None:
    pip_install("-r", "requirements.txt", "-e", ".[dev,peers]")
    # Debian's headless shell is the lightest Chromium; else the system's browser will do, else Playwright's own.
    if not shutil.which("chromium-headless-shell") and shutil.which("apt-get") and os.getuid() == 0:
        succeeds("apt-get", "update", "-qq")
        succeeds("apt-get", "install", "-y", "-qq", "chromium-headless-shell")
    if not any(map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"))):
        step(PYTHON, "-m", "playwright", "install", "chromium")


def install(*, tools: bool = False) -> None:
    """Needs no internet, and changes nothing, unless the files that list the dependencies have changed."""
    parts = [(".run", ["requirements.txt"], install_product)]
    if tools:
        parts.append((".test", ["requirements.txt", "pyproject.toml"], install_tools))
    with locked("install"):
        if _UNFINISHED.exists():
            make_path_relative()
        if not succeeds(PYTHON, "-c", f"{_IS_SUITABLE}import pip.__main__"):  # new, half made, or its Python is gone
            step(*suitable_python(), "-m", "venv", "--clear", VENV)
        for name, sources, install_part in parts:
            stamp = VENV / name
            digest = hashlib.sha256(b"".join((ROOT / source).read_bytes() for source in sources)).hexdigest().encode()
            if not stamp.exists() or stamp.read_bytes() != digest:
                stamp.write_bytes(b"")
                install_part()
                stamp.write_bytes(digest)


def run(flags: list[str]) -> int:
    """With no flags, as from a double click, a second start shows the dashboard that is running."""
    if flags:
        return modtop(["app", *flags])
    note = STATE / "address"
    try:
        with locked("run"):
            note.write_bytes(b"")
            install()
            print(text("starting"), flush=True)
            with output_of(PYTHON, "-m", "modtop", "app") as server, ending_together(server):
                for line in server.stdout:
                    for address in re.findall(r"running at (http://\S+)", line):
                        note.write_bytes(address.encode())
                    print(line, end="", flush=True)
    except Busy:
        address = note.read_bytes().decode() if note.exists() else ""
        if not address:
            raise
        print(text("running", address=address))
        webbrowser.open(address)
        return 0
    if server.returncode not in (0, 130):  # 130 is Ctrl+C
        raise Failure(text("stopped"))
    return 0


def modtop(arguments: list[str]) -> int:
    install()
    with subprocess.Popen([str(PYTHON), "-m", "modtop", *arguments]) as process, ending_together(process):
        while True:
            with suppress(KeyboardInterrupt):  # the command gets Ctrl+C too, and a search then writes its best plan
                return process.wait()


def check(*commands: tuple[str, ...]) -> int:
    """Runs these modules in turn, until one fails."""
    install(tools=True)
    environment = {**os.environ, "PYTHONUTF8": "1"}  # on Windows, a test's files and pipes would have a code page
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # each of the tests' many processes would compile the package
    for command in commands:
        print(*command, flush=True)
        # import-linter has no module to run.
        program = [PYTHON.with_name(command[0])] if command[0] == "lint-imports" else [PYTHON, "-m", command[0]]
        status = subprocess.call([*map(str, program), *command[1:]], cwd=ROOT, env=environment)
        if status:
            return status
    return 0


def dispatch(arguments: list[str]) -> int:
    command, *flags = arguments or ["run"]
    if command in ("-h", "--help"):
        print(__doc__)
    elif command == "run":
        return run(flags)
    elif command == "test":
        return check(("tests.compile_kernels",), (*_PYTEST, *flags))
    elif command == "test-fast":
        return check((*_PYTEST, "-m", "not slow", *flags))
    elif command == "lint":
        return check(
            ("ruff", "check", "."), ("ruff", "format", "--check", "."), ("mypy",), ("lint-imports", "--no-cache")
        )
    elif command in ("install", "install-tools"):
        install(tools=command == "install-tools")
    else:
        return modtop(arguments)
    return 0


def main(arguments: list[str]) -> int:
    try:
        return dispatch(arguments)
    except Failure as failure:
        print(failure, file=sys.stderr)
    except OSError as error:
        print(text("cannot write", cause=error), file=sys.stderr)
    except KeyboardInterrupt:
        return 130
    return 1


if __name__ == "__main__":
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.exit(main(sys.argv[1:]))
