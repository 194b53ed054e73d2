"""The options of the commands that take a table on its own."""

from typing import TYPE_CHECKING

import click

from rmtools.cli.request import Request
from rmtools.files.errors import InputError, Place
from rmtools.files.text import display_name

if TYPE_CHECKING:
    from rmtools.loading import TableError
    from rmtools.starters import Starter

SHEET = click.option("--sheet", metavar="NAME", help="The sheet of a workbook to read.")
KIND = click.option(
    "--model",
    "kind",
    type=click.Choice(["system", "spares", "sortie"]),
    help="The kind of model that a table is a list for; default the one that reads most of its columns.",
)


def read_starter(
    request: Request, found: "TableError", kind: str | None, sheet: str | None
) -> "Starter | None":
    """Return the starter model of a table that was given in place of a model, or None if it is no list."""
    from rmtools.files.tables.sources import read_grids
    from rmtools.starters import starter_for

    if request.settings or request.rules:
        raise InputError.of(
            "--set and --rules are for a model, and this is a table", place=found.problems[0].place
        )
    return starter_for(read_grids(found.table, request.reading), request.reading, kind, sheet)


def refuse_for_a_model(path: str, kind: str | None, sheet: str | None) -> None:
    """Refuse the options that apply only to a table."""
    if kind or sheet:
        raise InputError.of(
            "--model and --sheet are for a table, and this is a model", place=Place(display_name(path))
        )
