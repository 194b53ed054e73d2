"""The `rmtools` command: its list of subcommands, and how a process starts and ends."""

import contextlib
import gc
import importlib
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from rmtools.cli import terminal
from rmtools.cli.options import example
from rmtools.cli.threads import use_one_thread
from rmtools.cli.windows import expand_wildcards, is_closed_pipe
from rmtools.files.errors import suggestion
from rmtools.version import __version__

QUESTIONS = {
    "Will the system get through its mission?": ("sim3", "gemjr", "allocate"),
    "How many aircraft are ready, and which spares should we buy?": ("tiger", "spares", "rtdm"),
    "Where does the work queue up?": ("csrl", "slam"),
    "Which design is better, and which inputs matter most?": ("compare", "study", "fit"),
    "Is my input right, and do my answers still hold?": ("example", "check", "convert", "golden"),
    "Can my editor and shell help?": ("schema", "completion"),
}


class _Commands(click.Group):
    """The subcommands. Each is the `command` of the module with its name, imported when it is wanted."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for names in QUESTIONS.values() for name in names]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            if ctx.resilient_parsing:
                return None
            ctx.fail(f"no such command {cmd_name!r}{suggestion(cmd_name, self.list_commands(ctx))}")
        command: click.Command = importlib.import_module(f"rmtools.cli.{cmd_name}").command
        command.name = cmd_name
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for question, names in QUESTIONS.items():
            commands = [command for name in names if (command := self.get_command(ctx, name))]
            formatter.write(f"\n{question}\n")
            with formatter.indentation():
                formatter.write_dl([(f"{each.name:10}", each.get_short_help_str(120)) for each in commands])


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    epilog=example("rmtools tiger example:tiger/series.deck --format summary"),
)
@click.version_option(__version__, message="rmtools %(version)s")
def rmtools() -> None:
    """Reliability, availability and spares analysis, from an original card deck or a YAML model."""


def invoke(arguments: Sequence[str]) -> int:
    """Run one command in this process, and return its exit code."""
    status = terminal.Status()
    with status.reporting():
        try:
            status.fail(rmtools.main(arguments, "rmtools", standalone_mode=False) or 0)
        except click.ClickException as error:
            error.show()
            status.fail(terminal.BAD_INPUT)
        except OSError as error:
            # Click prints the help itself, and knows a closed pipe only on POSIX.
            if is_closed_pipe(error) and error.filename is None:
                raise terminal.ReaderGoneError from None
            raise
    return status.code


def main() -> NoReturn:
    """Run the command line, and exit with its code."""
    # Start-up makes a great many objects and no garbage, so the collector's usual pace only slows it.
    gc.set_threshold(200_000, 20, 100)
    use_one_thread()
    # Otherwise pydantic reads the metadata of every installed package, in search of plugins.
    os.environ["PYDANTIC_DISABLE_PLUGINS"] = "1"
    try:
        code = invoke(expand_wildcards(sys.argv[1:]) if os.name == "nt" else sys.argv[1:])
    except (KeyboardInterrupt, click.Abort):
        terminal.say("interrupted")
        _leave(terminal.INTERRUPTED)
    except terminal.ReaderGoneError:
        _leave(0)
    except SystemExit:
        # Click exits by itself only after completing a word, or when the reader of its help has gone.
        if "_RMTOOLS_COMPLETE" in os.environ:
            raise
        _leave(0)
    if code == terminal.BAD_INPUT:
        _leave(code)
    gc.freeze()
    sys.exit(code)


def _leave(code: int) -> NoReturn:
    """End now: a normal exit would wait for any compiled code that is still running in a thread."""
    with contextlib.suppress(OSError):
        sys.stderr.flush()
    os._exit(code)
