"""Make .venv on first use, and run commands in it. It works in any shell, and starts under an old Python.

python scripts/environment.py EXTRA ARGUMENT...    gives the arguments to .venv's Python, in the checkout
"""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from typing import NoReturn

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PYTHON = str(VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))

_NAMES = ("python3", "python", "py", "python3.14", "python3.13", "python3.12", "python3.11")
_IS_NEW_ENOUGH = "import sys; sys.exit(sys.version_info < (3, 11))"


def prepare(extra: str = "") -> None:
    """Install the project with an extra of setup.cfg, unless that has been done."""
    # A stamp is a copy of setup.cfg, so a change of dependencies installs again.
    wanted, stamp = (ROOT / "setup.cfg").read_bytes(), VENV / f"installed-{extra}"
    if any(each.read_bytes() == wanted for each in VENV.glob(stamp.name if extra else "installed-*")):
        return
    extras = f"[{extra}]" if extra else ""
    print(f"installing rmtools{extras} into .venv; this happens once", file=sys.stderr, flush=True)
    if not _succeeds(PYTHON, "-m", "pip", "--version"):
        _set_up(_base_python(), "-m", "venv", str(VENV))
    # Where the newest numba has no wheel, an older one may.
    options = ["--quiet", "--disable-pip-version-check", "--prefer-binary", "--editable"]
    _set_up(PYTHON, "-m", "pip", "install", *options, f"{ROOT}{extras}")
    stamp.write_bytes(wanted)


def become(*arguments: str) -> NoReturn:
    """Give the arguments to .venv's Python, and end as it does."""
    if os.name != "nt":
        os.execv(PYTHON, [PYTHON, *arguments])
    # Windows has no exec. Ctrl-C reaches the child too, which decides how to end.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call([PYTHON, *arguments]))


def _base_python() -> str:
    for name in filter(None, (os.environ.get("PYTHON"), sys.executable, *_NAMES)):
        if _succeeds(name, "-c", _IS_NEW_ENOUGH):
            return name
    print("rmtools needs Python 3.11 or later; name one in the variable PYTHON", file=sys.stderr)
    sys.exit(2)


def _succeeds(program: str, *arguments: str) -> bool:
    found = shutil.which(program)
    return bool(found) and not subprocess.run([found, *arguments], input=b"", capture_output=True).returncode


def _set_up(*command: str) -> None:
    """Run a step of the installation, which must leave the real command's input and output alone."""
    code = subprocess.call(command, stdin=subprocess.DEVNULL, stdout=sys.stderr)
    if code:
        sys.exit(code)


if __name__ == "__main__":
    prepare(sys.argv[1])
    os.chdir(ROOT)
    become(*sys.argv[2:])
