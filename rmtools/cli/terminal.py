"""Everything that reaches the user: results on stdout; errors, warnings and progress on stderr."""

import contextlib
import logging
import os
import sys
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rmtools.cli.windows import is_closed_pipe
from rmtools.files.errors import InputError, Place, Problem, printable

if TYPE_CHECKING:
    from rich.progress import Progress

FAILED = 1
BAD_INPUT = 2
INTERNAL_ERROR = 70
INTERRUPTED = 130

_MOST_PROBLEMS = 50
_SECONDS_BEFORE_BAR = 0.7


class ReaderGoneError(Exception):
    """The other end of the pipe has closed, as `head` does."""


def write(content: str | bytes) -> None:
    """Write to stdout the same bytes that a file would get, whatever the locale."""
    data = memoryview(content.encode(errors="replace") if isinstance(content, str) else content)
    try:
        while data:
            data = data[sys.stdout.buffer.write(data) :]
        sys.stdout.buffer.flush()
    except OSError as error:
        if is_closed_pipe(error):
            raise ReaderGoneError from None
        raise InputError.of(f"cannot write: {error.strerror}", place=Place("<stdout>")) from None


def say(message: str, kind: str = "", colour: str = "") -> None:
    """Print a line on stderr, after a coloured word that gives its kind."""
    start = f"{kind}: " if kind else ""
    if colour and not os.environ.get("NO_COLOR"):
        start = click.style(start, fg=colour, bold=True)
    with contextlib.suppress(OSError):
        click.echo(start + message, file=sys.stderr)


def warn(message: str) -> None:
    """Print a warning on stderr."""
    say(message, "warning", "yellow")


def show(problems: Iterable[Problem]) -> None:
    """Print problems. Errors have first call on the room, so that warnings cannot crowd one out."""
    problems = list(problems)
    room = set(sorted(problems, key=lambda problem: problem.warning)[:_MOST_PROBLEMS])
    for problem in problems:
        if problem in room and problem.warning:
            warn(str(problem))
        elif problem in room:
            say(str(problem), "error", "red")
    if len(problems) > _MOST_PROBLEMS:
        say(f"and {len(problems) - _MOST_PROBLEMS:,} more")


class Status:
    """The exit code of a command that goes on after one of its inputs fails. The worst wins."""

    def __init__(self) -> None:
        self.code = 0

    def fail(self, code: int) -> None:
        """Note an exit code."""
        self.code = max(self.code, code)

    @contextlib.contextmanager
    def reporting(self, name: str = "") -> Iterator[None]:
        """Print any error of the block, note its exit code, and go on."""
        about = f"{name}: " if name else ""
        try:
            yield
        except InputError as error:
            show(error.problems)
            self.fail(BAD_INPUT)
        except MemoryError:
            say(f"{about}this model needs more memory than there is", "error", "red")
            self.fail(BAD_INPUT)
        except (ReaderGoneError, click.ClickException, click.Abort, click.exceptions.Exit):
            raise
        except Exception as error:
            if os.environ.get("RMTOOLS_TRACEBACK"):
                raise
            frame = traceback.extract_tb(error.__traceback__)[-1]
            cause = printable(f"{error!r} at {Path(frame.filename).name}:{frame.lineno}")
            say(f"{about}{cause}; RMTOOLS_TRACEBACK=1 shows more", "fault in rmtools", "red")
            self.fail(INTERNAL_ERROR)

    def finish(self) -> None:
        """End the command with the worst code, unless that is 0."""
        if self.code:
            raise click.exceptions.Exit(self.code)


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextlib.contextmanager
def progress(name: str, *, quiet: bool = False) -> Iterator[Callable[[int, int | None], None] | None]:
    """Show the engines' notices on a terminal, and a bar once the work has proved to be long."""
    if quiet or not sys.stderr.isatty():
        yield None
        return
    logger, notices = logging.getLogger("rmtools"), _Notices()
    logger.setLevel(logging.INFO)
    logger.addHandler(notices)
    bar: Progress | None = None
    started = time.monotonic()

    def advance(done: int, total: int | None) -> None:
        nonlocal bar
        if bar is None and time.monotonic() - started > _SECONDS_BEFORE_BAR and done != total:
            bar = _start_bar(name)
        if bar is not None:
            bar.update(bar.task_ids[0], completed=done, total=total)

    try:
        yield advance
    finally:
        logger.removeHandler(notices)
        if bar is not None:
            bar.stop()


def _start_bar(name: str) -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    columns = TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn()
    bar = Progress(
        *columns, TimeRemainingColumn(), console=Console(stderr=True), transient=True, redirect_stdout=False
    )
    bar.add_task(printable(name), total=None)
    bar.start()
    return bar
