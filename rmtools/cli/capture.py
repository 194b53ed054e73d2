"""Run a command in this process and keep what it prints, which spares each golden case the start-up."""

import os
from collections.abc import Sequence

from click.testing import CliRunner

from rmtools.cli.program import invoke


def capture(arguments: Sequence[str], stdin: str | bytes = "") -> tuple[int, bytes, str]:
    """Run a command, and return its exit code, the bytes of its stdout and the text of its stderr."""
    with CliRunner().isolation(input=stdin) as (out, err, _):
        code = invoke(arguments)
        return code, out.getvalue(), err.getvalue().decode(errors="replace").replace(os.linesep, "\n")
