"""The options that commands share, declared once so that they mean the same everywhere."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any

import click

from rmtools.cli.request import Request
from rmtools.files.numerals import percentage
from rmtools.report import FORMATS

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

_MOST_JOBS = 4096
# Paths are checked where they are opened, so that one missing file does not stop a batch.
PATH = click.Path(readable=False, allow_dash=True)


def share(text: str) -> float:
    """Return an option's value, which may be written as a percentage."""
    written = percentage(str(text))
    return click.FLOAT(text) if written is None else written


class SharedOption(click.Option):
    """Marks an option that the manual describes once, not under each command."""


_option = functools.partial(click.option, cls=SharedOption)

INPUTS = click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=PATH)
OUTPUT = _option("-o", "--output", type=PATH, help="Write to this file, or a file per input in this folder.")
QUIET = _option("-q", "--quiet", is_flag=True, help="No warnings or progress on stderr.")
SETTINGS = _option(
    "--set",
    "settings",
    multiple=True,
    metavar="PATH=VALUE",
    help="Change a field of the YAML form, on decks too.",
)
RULES = _option(
    "--rules",
    type=click.Choice(["legacy", "corrected"]),
    help="Keep the original's faults (default for a deck) or mend them (default for YAML).",
)
JOBS = _option(
    "-j", "--jobs", type=click.IntRange(1, _MOST_JOBS), metavar="N", help="Cores to use; default all."
)
BLANKS = _option(
    "--blanks", type=click.Choice(["ignore", "zero"]), help="Blanks in a card's number; zero is FORTRAN 66."
)
DECIMAL = _option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark of a CSV file.")
ENCODING = _option("--encoding", metavar="NAME", help="The input's encoding, where it is not recognised.")
READING = (BLANKS, DECIMAL, ENCODING)
REPORTING = (
    _option(
        "-f",
        "--format",
        type=click.Choice(list(FORMATS)),
        help="Default: as -o's suffix says, else the listing; at a terminal, YAML gets the summary.",
    ),
    OUTPUT,
    _option("--table", metavar="NAME", help="Print this table as CSV."),
    _option("--plots", type=PATH, metavar="DIR", help="Also write each figure to this folder."),
    _option(
        "--plot-format", type=click.Choice(["svg", "png"]), help="The kind of file for --plots; default svg."
    ),
    _option(
        "--require",
        "requirements",
        multiple=True,
        metavar="CONDITION",
        help="Exit 1 unless this holds, such as 'availability>=0.9' or 'availability.low>=0.9'.",
    ),
    QUIET,
)
SAMPLING = (
    _option(
        "--runs", type=click.IntRange(1), metavar="N", help="The exact number of missions or replications."
    ),
    _option("--seed", type=click.IntRange(0), metavar="N", help="The seed of every random stream."),
    _option(
        "--precision",
        type=click.FloatRange(0, min_open=True),
        metavar="HALFWIDTH",
        help="Run until the 95% half-width is at most this; --runs is then the most.",
    ),
    _option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address."),
)


def request_options(*parameters: Decorator) -> Decorator:
    """Give a command these parameters, and hand it their values as a `Request`, its first argument."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_request(**values: Any) -> None:
            shared = {field.name for field in dataclasses.fields(Request)} & values.keys()
            command(Request(**{name: values.pop(name) for name in shared}).grouped(), **values)

        decorated: Command = with_request
        for parameter in reversed(parameters):
            decorated = parameter(decorated)
        return decorated

    return decorate


def run_options(*, rules: bool = False, sampling: bool = False) -> Decorator:
    """The options of a command that runs models."""
    chosen = (*([RULES] if rules else []), *(SAMPLING if sampling else []))
    return request_options(INPUTS, *REPORTING, SETTINGS, *chosen, JOBS, *READING)


def example(*commands: str) -> str:
    """The end of a command's help. A test runs each of these lines."""
    heading = "Examples:" if len(commands) > 1 else "Example:"
    return "\n".join(["\b", heading, *(f"  {command}" for command in commands)])
