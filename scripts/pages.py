"""The files, commands and pictures in the manual's pages. Run as a script, it draws the pictures again."""

import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from rmtools.files.atomic import write_file

_BLOCK = re.compile(r"^```(\w*) ?(\S*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
_NAMED = re.compile(r"(?:#|<!--) (\S+\.(?:yaml|xml))(?: -->)?\n")
_COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
_PROGRAMS = (["rmtools"], ["scripts/run"], ["python", "scripts/run.py"])


class Block(NamedTuple):
    """A fenced block. It is a file if a name follows its language, or is the comment on its first line."""

    language: str
    file: str
    text: str

    def commands(self) -> list[tuple[str, str]]:
        """Return each command of a console block, with the output that is shown."""
        return _COMMAND.findall(self.text) if self.language == "console" else []


def blocks(page: Path) -> Iterator[Block]:
    """Yield a page's fenced blocks."""
    for language, file, text in _BLOCK.findall(page.read_text("utf-8")):
        named = _NAMED.match(text)
        yield Block(language, named[1] if named else file, text)


def arguments(line: str) -> list[str]:
    """Return what follows the program's name in a command line."""
    words = shlex.split(line.replace("\\\n", " "), comments=True)
    (program,) = (each for each in _PROGRAMS if words[: len(each)] == each)
    return words[len(program) :]


def pictures(page: Path) -> list[str]:
    """Return the pictures that a page shows, by the paths to which its commands write them."""
    return re.findall(r"\]\(pictures/([^)]+)\)", page.read_text("utf-8"))


def draw(page: Path) -> None:
    """Run a page's commands, and keep the pictures that it shows."""
    with tempfile.TemporaryDirectory() as folder:
        for block in blocks(page):
            if block.file:
                write_file(Path(folder, block.file), block.text)
            for line, _ in block.commands():
                command = [sys.executable, "-m", "rmtools", *arguments(line)]
                subprocess.run(command, cwd=folder, capture_output=True, check=False)
        for name in pictures(page):
            write_file(page.parent / "pictures" / name, Path(folder, name).read_bytes())


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]) if sys.argv[1:] else Path("docs/guide").glob("*.md"):
        if pictures(path):
            draw(path)
