"""What the user asked of a command, and the one path from each input to its output and the exit code."""

import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from rmtools.cli import terminal
from rmtools.cli.outputs import Outputs
from rmtools.files.errors import InputError, printable
from rmtools.files.text import Reading, display_name, recording_reads
from rmtools.report import FORMATS
from rmtools.report.requirements import Requirement

if TYPE_CHECKING:
    from rmtools.loading import Input
    from rmtools.report.result import Result
    from rmtools.stochastic.execution import Execution


@dataclass(frozen=True)
class Request:
    """The shared options of one command."""

    inputs: tuple[str, ...]
    format: str | None = None
    output: str | None = None
    table: str | None = None
    plots: str | None = None
    plot_format: Literal["svg", "png"] | None = None
    requirements: tuple[str, ...] = ()
    settings: tuple[str, ...] = ()
    rules: str | None = None
    runs: int | None = None
    seed: int | None = None
    precision: float | None = None
    jobs: int | None = None
    scheduler: str | None = None
    blanks: Literal["ignore", "zero"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    quiet: bool = False
    companions: tuple[str, ...] = ()
    _warned: set[str] = field(default_factory=set, init=False)
    _decks: set[str] = field(default_factory=set, init=False)

    @property
    def reading(self) -> Reading:
        """How the inputs are to be decoded."""
        return Reading(self.blanks, self.decimal, self.encoding, self.companions)

    def grouped(self) -> "Request":
        """Return the request without those XML inputs that only complete another's fault tree."""
        trees = tuple(path for path in self.inputs if path.lower().endswith(".xml"))
        if len(trees) < 2:
            return self
        from rmtools.system.open_psa.definitions import supporting_files

        supporting = supporting_files(replace(self.reading, companions=trees))
        return replace(self, inputs=tuple(p for p in self.inputs if p not in supporting), companions=trees)

    @cached_property
    def outputs(self) -> Outputs:
        """The destinations. Their `write` is the way to write any file: whole, and never over an input."""
        outputs = Outputs(self.inputs, self.output)
        outputs.protect(self.companions)
        return outputs

    def load(self, path: str, program: str | None = None) -> "Input":
        """Return the model with the command line's settings made. Its warnings are printed."""
        from rmtools.files.settings import parse_setting
        from rmtools.loading import option_settings, read_input

        settings = dict(map(parse_setting, self.settings))
        with recording_reads() as files:
            loaded = read_input(path, program, self.reading, self.rules)
        self.outputs.protect(map(str, files))
        if loaded.deck:
            self._decks.add(path)
        options = {name: getattr(self, name) for name in ("rules", "runs", "seed", "precision")}
        with loaded.document.locating():
            loaded = loaded.changed({**option_settings(loaded.model, **options), **settings})
        self._warned.update(problem.brief for problem in loaded.warnings)
        if not self.quiet:
            terminal.show(loaded.warnings)
        return loaded

    def run(self, program: str, then: "Callable[[Result], None] | None" = None, **options: Any) -> None:
        """Run each input through a program of the registry. `then` may write more files from its result."""
        from rmtools.programs import PROGRAMS

        def produce(path: str, execution: "Execution") -> "Result":
            loaded = self.load(path, program)
            with loaded.document.locating():
                result = PROGRAMS[program].engine(loaded.model, execution, **options)
            if then:
                then(result)
            return result.warned(loaded.warnings)

        self.each(produce)

    def each(self, produce: "Callable[[str, Execution], Result]") -> None:
        """Report on each input, going on after a bad one, and end with the exit code."""
        from rmtools.report.numbers import hidden_figures
        from rmtools.stochastic.execution import Execution

        requirements = [Requirement.parse(text) for text in self.requirements]
        chosen = self._format()
        suffix = FORMATS[chosen or "summary"]
        status = terminal.Status()
        for path in self.inputs:
            name = display_name(path)
            self._warned.clear()
            with status.reporting(name):
                self.outputs.check(path, suffix)
                with terminal.progress(name, quiet=self.quiet) as progress:
                    result = produce(path, Execution(self.jobs, self.scheduler, progress))
                about = f"{name}: " if len(self.inputs) > 1 else ""
                self._warn(about, result.warnings)
                shortfalls = [requirement.shortfall(result) for requirement in requirements]
                self._draw(path, result)
                shown = chosen or self._default_format(path, result)
                content = result.render(shown, table=self.table)
                self.outputs.deliver(path, content, suffix)
                if shown == "listing":
                    self._warn(about, hidden_figures(result, content))
                self._warn(about, filter(None, (requirement.doubt(result) for requirement in requirements)))
                for shortfall in filter(None, shortfalls):
                    terminal.say(about + shortfall, "not met", "red")
                    status.fail(terminal.FAILED)
        status.finish()

    def _format(self) -> str | None:
        if self.plot_format and not self.plots:
            raise InputError.of("--plot-format needs --plots DIR")
        if self.table and self.format not in (None, "csv"):
            raise InputError.of(f"--table picks the table of --format csv; {self.format} has its own")
        implied = "csv" if self.table else Path(self.output or "").suffix.lower().removeprefix(".")
        chosen = self.format or (implied if implied in FORMATS else None)
        if chosen in ("csv", "html", "xlsx") and len(self.inputs) > 1 and self.outputs.is_stdout:
            raise InputError.of(f"several {chosen} results cannot share one stream; give -o DIR")
        if chosen == "xlsx" and self.outputs.is_stdout and sys.stdout.isatty():
            raise InputError.of("a workbook cannot be shown in a terminal; give -o FILE.xlsx")
        self._warn("", self.outputs.suffix_warnings(chosen))
        return chosen

    def _default_format(self, path: str, result: "Result") -> str:
        """Return the summary for a person who runs a model of today, and the listing for all else."""
        if not result.listing or path.lower().endswith(".xml"):
            # No original listing shows a fault tree's top event.
            return "summary"
        is_watched = self.outputs.is_stdout and sys.stdout.isatty()
        is_modern = path not in self._decks and result.rules != "legacy"
        # A study's listing is already a summary, with its tables in full.
        if not (is_watched and is_modern) or result.program.startswith(("study", "compare")):
            return "listing"
        # A trace has no measures. They are looked at last, since they may be slow to make.
        return "summary" if result.measures else "listing"

    def _warn(self, about: str, warnings: Iterable[str]) -> None:
        for warning in warnings:
            if not self.quiet and warning not in self._warned:
                terminal.warn(printable(about + warning))

    def _draw(self, path: str, result: "Result") -> None:
        if not self.plots:
            return
        from rmtools.report.plots import draw_figure

        kind = self.plot_format or "svg"
        figures = result.drawn_figures()
        if not figures:
            terminal.warn(f"{display_name(path)}: this result has no figures for --plots")
        for name, figure in figures.items():
            self.outputs.write(
                self.outputs.figure_path(self.plots, path, name, kind), draw_figure(figure, kind)
            )
