"""A golden case: a folder with `case.yaml`, the expected output and any inputs."""

import itertools
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from rmtools.files.errors import InputError, Place
from rmtools.files.model import NonNegative, Spec, Text
from rmtools.files.text import read_bytes, read_source
from rmtools.files.validation import validate
from rmtools.files.yaml_text import read_yaml

CASE_FILE = "case.yaml"
EXPECTED_TEXT = "expected.txt"
EXPECTED_JSON = "expected.json"
DIGITS = 7
"""The tolerance that `--add` records, and that data have in a case that names none."""

_ASKS_FOR_CSV = re.compile(r"(-q?f ?|--format[ =])csv( |$)|--table[ =]")


def _compiling(pattern: str) -> str:
    try:
        re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        raise ValueError(f"not a regular expression: {error}") from None
    return pattern


Mask = Annotated[Text, AfterValidator(_compiling)]


class Tolerance(Spec):
    """A number passes if it is within any one of these."""

    absolute: NonNegative = 0.0
    """The largest difference."""
    relative: NonNegative = 0.0
    """The largest difference as a share of the expected number."""
    last_place: NonNegative = 0.0
    """The largest difference in units of the expected number's last decimal. Whole numbers stay exact."""
    digits: Annotated[int, Field(ge=1, le=17)] | None = None
    """The significant digits that must agree, with allowances for another machine's rounding."""


class Case(Spec):
    """What case.yaml holds."""

    format_version: Literal[1] = 1
    """The version of this file format."""
    title: Text = ""
    """What the case shows."""
    origin: Literal["published", "regression"] = "regression"
    """Where the expected output comes from. `--update` rewrites only a regression case."""
    source: Text = ""
    """The report and page of published figures."""
    arguments: Annotated[tuple[Text, ...], Field(min_length=1)]
    """What follows `rmtools`. Paths are relative to the case's folder."""
    exit_code: Annotated[int, Field(ge=0, le=2)] = 0
    """The exit code that the command must give."""
    partial: bool = False
    """The output may hold more than is expected. Spacing is then ignored, and `?` stands for any word."""
    columns: bool = False
    """With `partial`, each word and each `?` must also end in the same column as the output's."""
    mask: tuple[Mask, ...] = ()
    """Regular expressions. A line that holds one is left out on both sides; in JSON, a dotted path is."""
    tolerance: Tolerance = Tolerance()
    """How far a number may be from the expected one. Without it, text is exact and data have 7 digits."""

    @model_validator(mode="after")
    def _columns_need_partial(self) -> Self:
        if self.columns and not self.partial:
            raise ValueError("`columns` needs `partial: true`")
        return self

    @property
    def prints_csv(self) -> bool:
        """Whether the command asks for a result as CSV."""
        return any(map(_ASKS_FOR_CSV.match, map(" ".join, itertools.pairwise([*self.arguments, ""]))))

    def is_masked(self, text: str) -> bool:
        """Tell whether a line, or a dotted path, is left out of the comparison."""
        return any(re.search(mask, text) for mask in self.mask)


@dataclass(frozen=True)
class Folder:
    """A case, and the folder that holds it."""

    path: Path
    case: Case

    @classmethod
    def read(cls, path: Path) -> Self:
        """Read the case in a folder."""
        document = read_yaml(read_source(path / CASE_FILE))
        with document.locating():
            return cls(path, validate(Case, document.data)[0])

    @property
    def expected_file(self) -> Path:
        """The file of the expected output."""
        return self.path / (EXPECTED_JSON if (self.path / EXPECTED_JSON).exists() else EXPECTED_TEXT)

    @property
    def may_be_rewritten(self) -> bool:
        """Whether `--update` may write here. A case in a folder called `published` is safe in any event."""
        return self.case.origin == "regression" and self.path.resolve().parent.name != "published"

    def expected(self) -> str:
        """Return the expected output."""
        # A checkout on Windows may have changed the line ends.
        return read_bytes(self.expected_file).decode("utf-8-sig", errors="replace").replace("\r\n", "\n")


def find_cases(root: Path) -> list[Path]:
    """Return the folders of the cases under a path."""
    folders = (
        [root.parent] if root.name == CASE_FILE else sorted(path.parent for path in root.rglob(CASE_FILE))
    )
    if not folders:
        raise InputError.of(f"found no golden case: no folder here has a {CASE_FILE}", place=Place(str(root)))
    return folders
