"""`rmtools golden`: run the recorded cases, or record one."""

from pathlib import Path

import click

from rmtools.cli import terminal
from rmtools.cli.options import PATH, QUIET, example
from rmtools.files.atomic import write_file
from rmtools.files.errors import InputError, printable

_MOST_DIFF_LINES = 200
_MOST_NAMED = 3


@click.command(
    epilog=example(
        "rmtools golden checks --add system-a -- gemjr example:sim3/system_a.deck --format json",
        "rmtools golden checks --junit golden.xml",
    ),
)
@click.argument("folder", metavar="DIR", type=PATH)
@click.argument("arguments", metavar="[-- COMMAND...]", nargs=-1, type=click.UNPROCESSED)
@click.option(
    "--update", is_flag=True, help="Rewrite the regression cases that differ; never a published one."
)
@click.option("--junit", type=PATH, metavar="FILE", help="Also write the outcomes as JUnit XML.")
@click.option(
    "--add", metavar="NAME", help="Record the command after -- as DIR/NAME, with copies of its inputs."
)
@QUIET
def command(
    folder: str, arguments: tuple[str, ...], update: bool, junit: str | None, add: str | None, quiet: bool
) -> None:
    """Check that recorded commands still give their recorded output.

    Each folder under DIR that has a case.yaml is a case. A mismatch prints a diff, and the exit code is 1.
    """
    from rmtools.cli.cases import record_case
    from rmtools.golden.junit import write_junit

    if add is not None:
        if not arguments or update or junit:
            raise click.UsageError("--add takes a command after --, and neither --update nor --junit")
        warnings = record_case(Path(folder, add), arguments)
        if not quiet:
            for warning in warnings:
                terminal.warn(printable(warning))
            terminal.write(f"recorded {Path(folder, add).as_posix()}\n")
        return
    if arguments:
        raise click.UsageError(f"found {arguments[0]!r}; a command is given only with --add")
    status = terminal.Status()
    outcomes = _check_all(Path(folder), status, update=update, quiet=quiet)
    if junit:
        write_file(Path(junit), write_junit(outcomes))
    failed = sum(map(bool, outcomes.values()))
    terminal.write(f"{len(outcomes) - failed} passed, {failed} failed\n")
    status.finish()


def _check_all(root: Path, status: terminal.Status, *, update: bool, quiet: bool) -> dict[str, list[str]]:
    from rmtools.cli.cases import check_case
    from rmtools.golden.case import find_cases

    outcomes = {}
    for path in find_cases(root):
        name = path.as_posix()
        try:
            verdict, (differences, additions) = check_case(path, update=update)
        except InputError as error:
            verdict, differences, additions = "BROKEN", str(error).split("\n"), ()
            status.fail(terminal.BAD_INPUT)
        outcomes[name] = list(differences)
        if differences:
            status.fail(terminal.FAILED)
        if differences or not quiet:
            hidden = len(differences) - _MOST_DIFF_LINES
            shown = [*differences[:_MOST_DIFF_LINES], *([f"and {hidden:,} more lines"] if hidden > 0 else [])]
            if additions:
                more = f" and {len(additions) - _MOST_NAMED:,} more" if len(additions) > _MOST_NAMED else ""
                shown.append(
                    f"{'':8}new, and unchecked until --update: {', '.join(additions[:_MOST_NAMED])}{more}"
                )
            terminal.write("".join(f"{printable(line)}\n" for line in [f"{verdict:8}{name}", *shown]))
    return outcomes
