"""`rmtools check`: everything that reading an input finds, without running it."""

import itertools
from typing import TYPE_CHECKING

import click

from rmtools.cli import terminal
from rmtools.cli.options import INPUTS, QUIET, READING, RULES, SETTINGS, example, request_options
from rmtools.cli.request import Request
from rmtools.cli.tables import KIND, SHEET, read_starter, refuse_for_a_model
from rmtools.files.errors import InputError, Place, printable
from rmtools.files.text import display_name

if TYPE_CHECKING:
    from rmtools.loading import Input, TableError


@click.command(epilog=example("rmtools check example:sim3/system_a.deck --explain"))
@request_options(INPUTS, SETTINGS, RULES, QUIET, *READING)
@click.option("--explain", is_flag=True, help="Print each card's fields and each column as they were read.")
@click.option("--strict", is_flag=True, help="Exit 1 if there is a warning.")
@KIND
@SHEET
def command(request: Request, explain: bool, strict: bool, kind: str | None, sheet: str | None) -> None:
    """Find the mistakes in decks, models and tables, without running them.

    For a CSV file or a workbook, it shows how each column is read.
    """
    from rmtools.loading import TableError

    status = terminal.Status()
    for path in request.inputs:
        with status.reporting(display_name(path)):
            try:
                loaded = request.load(path)
            except TableError as error:
                found, count = _check_table(request, error, kind, sheet)
            else:
                refuse_for_a_model(path, kind, sheet)
                if explain:
                    terminal.write(_explanation(loaded))
                found, count = f"{loaded.model.model} model", len(loaded.warnings)
            doubts = f", with {count} warning{'s' * (count > 1)}" if count else ""
            if not request.quiet:
                terminal.write(f"{display_name(path)}: a valid {found}{doubts}\n")
            if strict and count:
                status.fail(terminal.FAILED)
    status.finish()


def _check_table(
    request: Request, found: "TableError", kind: str | None, sheet: str | None
) -> tuple[str, int]:
    """Show how a table is read, and return what it is and the number of its warnings."""
    from rmtools.files.tables import read_table

    starter = read_starter(request, found, kind, sheet)
    if starter:
        what, (lines, problems) = f"list for a {starter.kind} model", starter.check()
    else:
        table = read_table(found.table, request.reading, sheet=sheet)
        what, lines, problems = (
            "table for `fit`, though no parts or equipment list",
            table.explanation(),
            table.warnings,
        )
    if not request.quiet:
        terminal.write("".join(f"{printable(line)}\n" for line in lines))
    if not all(problem.warning for problem in problems):
        raise InputError(problems)
    if not request.quiet:
        terminal.show(problems)
    return what, len(problems)


def _explanation(loaded: "Input") -> str:
    """Return each card under a ruler with its fields, or else how any table was read and then the YAML."""
    from rmtools.files.yaml_text import write_yaml

    if loaded.deck is None or not loaded.deck.explanation:
        tables = "".join(f"# {printable(line)}\n" for line in loaded.document.explanation)
        return tables + write_yaml(loaded.model.plain())
    lines = []
    by_card = itertools.groupby(
        loaded.deck.explanation, lambda read: (read[0].line, read[0].label, read[0].card)
    )
    for (line, title, card), fields in by_card:
        lines.append(f"line {line}: {title}" if title else f"line {line}")
        lines.extend(f"    {row}" for row in Place("", card=card).picture())
        for place, name, value in fields:
            columns = "-".join(map(str, place.columns or ()))
            shown = repr(value.strip()) if isinstance(value, str) else f"{value:.15g}"
            lines.append(printable(f"    {columns:>7}  {name} = {shown}"))
    return "".join(f"{line}\n" for line in lines)
