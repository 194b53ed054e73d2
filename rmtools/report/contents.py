"""The contents of a result: named measures and tables, from which all formats but the listing are made."""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from rmtools.files.errors import Problem
from rmtools.files.model import Model
from rmtools.report.figures import Chart, Figure, legible
from rmtools.report.wording import MOST_HEADLINES, Wording
from rmtools.stochastic.estimates import Measure

NO_MODEL = "none"
"""The kind of a model that only gives a result its heading."""
Cell = str | int | float | bool | None
Table = list[dict[str, Cell]]


@dataclass(frozen=True, kw_only=True)
class ResultData:
    """What a run found. The writers of the formats read this; `Result` joins the two."""

    program: str
    model: Model | None = field(default=None, repr=False)
    """What was run, for the report's title and inputs."""
    seed: int | None = None
    runs: int | None = None
    warnings: Sequence[str] = ()
    measures: Mapping[str, Measure] = field(default_factory=dict)
    """The headline answers first. NaN stands for an answer that this run cannot give."""
    synonyms: Collection[str] = field(default=(), repr=False)
    """The measures that repeat another under a second name. Summaries and pages leave them out."""
    wording: Wording = field(default_factory=Wording, repr=False)
    tables: Mapping[str, Table] = field(default_factory=dict, repr=False)
    summary_tables: Sequence[str] = field(default=(), repr=False)
    """The tables that say what drives the answer; the summary shows their first rows."""
    main_table: str | None = field(default=None, repr=False)
    """The table that is the answer, where there is one: CSV holds it, and the summary shows all of it."""
    summary_views: Mapping[str, Callable[[Table], Table]] = field(default_factory=dict, repr=False)
    """For a table that is too large for a screen, the columns that the summary shows and the rows' order."""
    csv_table: str | None = field(default=None, repr=False)
    """The table that CSV holds instead, where that is raw data which the summary should leave out."""
    notes: Sequence[str] = field(default=(), repr=False)
    """Sentences that the summary and the HTML page give under the measures."""
    figure_data: Callable[[], Mapping[str, Figure]] = field(default=dict, repr=False)
    listing: Callable[[], str] | None = field(default=None, repr=False)
    page_tables: Callable[[], Mapping[str, Table]] = field(default=dict, repr=False)
    """These three are made only when they are asked for. The last are tables that only the page shows."""

    @property
    def rules(self) -> str | None:
        """`legacy` or `corrected`, where the model has rules."""
        return getattr(self.model, "rules", None)

    @property
    def time_unit(self) -> str | None:
        """The name of the model's unit of time, if it has one."""
        return self.model.unit_of_time if self.model else None

    def shown_measures(self) -> tuple[dict[str, Measure], dict[str, Measure]]:
        """Return the headline measures and the others, without those that this run could not give."""
        given = {
            name: measure
            for name, measure in self.measures.items()
            if not math.isnan(measure.value) and name not in self.synonyms
        }
        preferred = [name for name in self.wording.headlines if name in given] or list(given)
        leading = {name: given.pop(name) for name in list(dict.fromkeys(preferred))[:MOST_HEADLINES]}
        return leading, given

    def measure_label(self, name: str) -> str:
        """Return what a reader is told that a measure is."""
        return self.wording.measure(name, self.time_unit)

    def column_label(self, name: str, table: str = "") -> str:
        """Return the heading of a column."""
        return self.wording.column(name, self.time_unit, table)

    def table_title(self, name: str) -> str:
        """Return the heading of a table."""
        words = self.wording.column(name, None)
        return words[:1].upper() + words[1:]

    def drawn_figures(self) -> dict[str, Figure]:
        """Return the figures as they are drawn: legible, and with the unit of time on their axes."""

        def axis(text: str) -> str:
            return self.wording.with_unit(text, text.replace(" ", "_"), self.time_unit)

        def finished(figure: Figure) -> Figure:
            if not isinstance(figure, Chart):
                return figure
            return legible(replace(figure, x_label=axis(figure.x_label), y_label=axis(figure.y_label)))

        return {name: finished(figure) for name, figure in self.figure_data().items()}

    def warned(self, doubts: Iterable[Problem]) -> Self:
        """Return the result with its input's warnings before its own."""
        lines = [*(doubt.brief for doubt in doubts), *self.warnings]
        return replace(self, warnings=list(dict.fromkeys(lines)))


def table(rows: Iterable[Mapping[str, Any]]) -> Table:
    """Return rows of plain values. A `Measure` under `x` becomes `x`, `x_low`, `x_high`, `x_error_bound`."""
    return [dict(cell for name, value in row.items() for cell in _cells(name, value)) for row in rows]


def _cells(name: str, value: Any) -> Iterable[tuple[str, Cell]]:
    if isinstance(value, Measure):
        parts = {"" if part == "value" else f"_{part}": number for part, number in vars(value).items()}
        return [(name + suffix, float(number)) for suffix, number in parts.items() if number is not None]
    return [(name, value.item() if hasattr(value, "item") else value)]


def columns(rows: Table) -> list[str]:
    """Return the names of a table's columns, in order."""
    return list(dict.fromkeys(name for row in rows for name in row))


def column_values(rows: Table, name: str) -> list[Any]:
    """Return one column of a table."""
    return [row[name] for row in rows]
