"""Run the benchmarks and print each figure beside its target. docs/performance.md holds the figures."""

import compileall
import importlib
from pathlib import Path

import click

from rmtools.files.atomic import write_file
from scripts.tables import markdown_row, with_section

NAMES = sorted(
    path.stem for path in Path(__file__).parent.glob("[a-z]*.py") if "\ndef rows(" in path.read_text("utf-8")
)
PAGE = Path("docs/performance.md")
FIGURES = ("Case", "rmtools", "Peer, same run", "Ratio")


def _head(*headings: str) -> list[str]:
    return [markdown_row(headings), "|---" * len(headings) + "|"]


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(NAMES))
@click.option("--write", is_flag=True, help="Put each table into docs/performance.md.")
def main(names: tuple[str, ...], write: bool) -> None:
    """Run the benchmarks that are named, or all of them."""
    # An installed package has its bytecode, even where Python is told to write none.
    compileall.compile_dir("rmtools", quiet=1)
    for name in names or NAMES:
        lines = _head(*FIGURES)
        click.echo("\n".join([f"\n### {name}", *_head(*FIGURES, "Target", "Met")]))
        for row in importlib.import_module(f"scripts.benchmarks.{name}").rows():
            lines.append(markdown_row(row[: len(FIGURES)]))
            click.echo(markdown_row([*row[:-1], "" if row.met is None else "yes" if row.met else "**no**"]))
        if write:
            write_file(PAGE, with_section(PAGE.read_text("utf-8"), f"benchmark: {name}", lines))


main()
