"""Where each input's output goes: stdout, a file, or a file of its own in a folder. Never over an input."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

from rmtools import examples
from rmtools.cli import terminal
from rmtools.files.atomic import write_file
from rmtools.files.errors import InputError, Place
from rmtools.files.text import display_name
from rmtools.report import FORMATS

_TEXT_SUFFIXES = {"", ".txt", ".text", ".out", ".lst", ".lis", ".list", ".listing", ".log", ".prn", ".rpt"}


class Outputs:
    """The destinations of one command's results."""

    def __init__(self, inputs: Sequence[str], output: str | None) -> None:
        self._is_batch = len(inputs) > 1
        self._output = None if output == "-" else output
        self._stems = distinct_stems(inputs)
        self._protected = {path for path in inputs if path != "-"}

    @property
    def is_stdout(self) -> bool:
        """Whether results go to the standard output."""
        return self._output is None

    def suffix_warnings(self, format: str | None) -> list[str]:
        """Return a warning if the output file's name promises another kind of file than it will be."""
        if self._output is None or self._is_batch or self._names_folder(self._output):
            return []
        suffix = Path(self._output).suffix.lower()
        if suffix in _TEXT_SUFFIXES or suffix == FORMATS.get(format or ""):
            return []
        if format:
            return [f"{self._output} will hold {format}, whatever its name says"]
        known = ", ".join(dict.fromkeys(FORMATS.values()))
        return [
            f"rmtools cannot write a {suffix} file, so {self._output} will hold plain text; it writes {known}"
        ]

    def protect(self, paths: Iterable[str]) -> None:
        """Refuse from now on to write over these files."""
        self._protected.update(paths)

    def check(self, path: str, suffix: str) -> None:
        """Refuse a hopeless destination before the work is done, not after."""
        if destination := self.destination(path, suffix):
            self._spare_inputs(destination)

    def deliver(self, path: str, content: str | bytes, suffix: str) -> None:
        """Send an input's result to its destination."""
        if destination := self.destination(path, suffix):
            self.write(destination, content)
        elif self._is_batch and suffix != ".json" and isinstance(content, str):
            terminal.write(f"==> {display_name(path)} <==\n{content}\n")
        else:
            terminal.write(content)

    def write(self, path: str | Path, content: str | bytes) -> None:
        """Write a file whole, unless it is an input."""
        self._spare_inputs(Path(path))
        write_file(Path(path), content)

    def figure_path(self, folder: str, path: str, figure: str, kind: str) -> Path:
        """Return the file for one figure of an input's result."""
        # A figure may be named after something in the user's file, which must not steer the path.
        name = re.sub(r"[^\w-]+", "_", figure)
        return Path(folder, f"{self._stems[path]}-{name}.{kind}" if self._is_batch else f"{name}.{kind}")

    def destination(self, path: str, suffix: str) -> Path | None:
        """Return the file for an input's result, or None for the standard output."""
        if self._output is None:
            return None
        output = Path(self._output)
        if not self._names_folder(self._output):
            if not self._is_batch:
                return output
            if output.suffix.lower() in {*FORMATS.values(), ".yaml", ".yml"}:
                message = (
                    f"with several inputs -o names a folder, not a file; give -o {output.stem}/ "
                    "for a file each, or use `rmtools compare` for one report"
                )
                raise InputError.of(message, place=Place(self._output))
        if output.exists() and not output.is_dir():
            raise InputError.of("with several inputs, -o must name a folder", place=Place(self._output))
        return output / (self._stems[path] + suffix)

    @staticmethod
    def _names_folder(output: str) -> bool:
        return output.endswith(("/", os.sep)) or Path(output).is_dir()

    def _spare_inputs(self, destination: Path) -> None:
        if destination.is_file() and any(_is_same(destination, path) for path in self._protected):
            message = "this is an input, and is not overwritten; name another file"
            raise InputError.of(message, place=Place(str(destination)))


def _is_same(destination: Path, path: str) -> bool:
    try:
        return destination.samefile(path)
    except (OSError, ValueError):
        return False


def distinct_stems(inputs: Sequence[str]) -> dict[str, str]:
    """Return a name for each input: its stem, or where stems clash its whole name, or that and a number."""
    paths = {path: Path("stdin" if path == "-" else path.removeprefix(examples.PREFIX)) for path in inputs}
    clashes = Counter(path.stem.casefold() for path in paths.values())
    stems: dict[str, str] = {}
    taken: set[str] = set()
    for given, path in paths.items():
        first = stem = path.name if clashes[path.stem.casefold()] > 1 else path.stem
        number = 1
        while stem.casefold() in taken:
            number += 1
            stem = f"{first}-{number}"
        taken.add(stem.casefold())
        stems[given] = stem
    return stems
