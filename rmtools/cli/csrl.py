"""`rmtools csrl`."""

from pathlib import Path
from typing import Any

import click

from rmtools.cli.options import example, run_options
from rmtools.cli.request import Request
from rmtools.files.errors import InputError


@click.command(
    epilog=example("rmtools csrl example:csrl/baseline.slam --rules corrected --runs 400 -f summary")
)
@run_options(rules=True, sampling=True)
@click.option(
    "--trace", is_flag=True, help="List each arrival at a node in the first run, as MONTR,TRACE does."
)
@click.option(
    "--files",
    metavar="DIR",
    help="Also write the original's three files here: csrl.out, csrlall and csrlavg.",
)
def command(request: Request, trace: bool, files: str | None) -> None:
    """Simulate a launcher fleet's availability and generation time.

    Reads the CSRL deck or a `model: launcher` file, and prints the summary report, the per-event file and the
    averages.
    """
    if files is not None and len(request.inputs) > 1:
        raise InputError.of("--files takes one input, since the three files have fixed names")

    def write_files(result: Any) -> None:
        for name, text in result.files().items():
            request.outputs.write(Path(files or "", name), text)

    request.run("csrl", None if files is None else write_files, trace=trace)
