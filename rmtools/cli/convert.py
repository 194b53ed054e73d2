"""`rmtools convert`: a deck to its YAML twin, and back."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import click

from rmtools.cli import terminal
from rmtools.cli.options import INPUTS, OUTPUT, QUIET, READING, RULES, SETTINGS, example, request_options
from rmtools.cli.request import Request
from rmtools.cli.tables import KIND, SHEET, read_starter, refuse_for_a_model
from rmtools.files.errors import InputError, Place, Problem
from rmtools.files.text import display_name

if TYPE_CHECKING:
    from rmtools.loading import TableError

_OTHER_SUFFIXES = (".xlsx", ".xls", ".ods", ".csv", ".json", ".html", ".pdf", ".docx")


@click.command(epilog=example("rmtools convert example:sim3/system_a.deck --to yaml"))
@request_options(INPUTS, OUTPUT, SETTINGS, RULES, QUIET, *READING)
@click.option("--to", type=click.Choice(["yaml", "deck"]), help="The form to write; default the other one.")
@KIND
@SHEET
def command(request: Request, to: str | None, kind: str | None, sheet: str | None) -> None:
    """Turn a deck or an Open-PSA fault tree into YAML, or YAML into a deck.

    The YAML names its rules, so it gives the same bytes as the deck. What cards cannot hold is refused.
    A parts list or an equipment list gets a starter model that names it.
    """
    from rmtools.conversion import write_deck
    from rmtools.files.yaml_text import write_yaml
    from rmtools.loading import TableError

    status = terminal.Status()
    for path in request.inputs:
        with status.reporting(display_name(path)):
            try:
                loaded = request.load(path)
            except TableError as error:
                if to == "deck":
                    raise
                _write_starter(request, path, error, kind, sheet)
                continue
            refuse_for_a_model(path, kind, sheet)
            if to == "yaml" or (to is None and (loaded.deck is not None or loaded.document.source.is_xml)):
                _deliver(request, path, write_yaml(loaded.model.plain()), ".yaml")
                continue
            with loaded.document.locating():
                cards = write_deck(loaded.model)
            if getattr(loaded.model, "rules", None) == "corrected" and not request.quiet:
                cure = "a deck runs under legacy rules, so give it --rules corrected"
                terminal.warn(f"{display_name(path)}: the rules would change; {cure}")
            _deliver(request, path, cards, ".deck")
    status.finish()


def _deliver(request: Request, path: str, text: str, suffix: str) -> None:
    """Write a model, with a warning if the file's name promises a table or a report."""
    destination = request.outputs.destination(path, suffix)
    request.outputs.deliver(path, text, suffix)
    if destination and destination.suffix.lower() in _OTHER_SUFFIXES and not request.quiet:
        terminal.warn(
            f"{destination} holds {'YAML' if suffix == '.yaml' else 'a deck'}, whatever its name says"
        )


def _write_starter(
    request: Request, path: str, found: "TableError", kind: str | None, sheet: str | None
) -> None:
    starter, place = read_starter(request, found, kind, sheet), Place(display_name(path))
    if path == "-":
        raise InputError.of("a model names its table, so give the table as a file", place=place)
    if starter is None:
        message = (
            "no column gives an MTBF, a failure rate or a price beside a name; give the kind with --model"
        )
        raise InputError.of(message, place=place)
    table = Path(found.table[0])
    if destination := request.outputs.destination(path, ".yaml"):
        try:
            table = Path(os.path.relpath(table.resolve(), destination.resolve().parent))
        except ValueError:  # on another drive
            table = table.resolve()
    _deliver(request, path, starter.text(table.as_posix()), ".yaml")
    # The starter is where a mistake in the table is settled, so it is written all the same.
    problems = starter.check()[1]
    if not all(problem.warning for problem in problems):
        raise InputError(
            [
                *problems,
                Problem("the starter model is written, but will not run until this is settled", place=place),
            ]
        )
    if not request.quiet:
        terminal.show(problems)
