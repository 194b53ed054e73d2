"""The contents of a result: named measures and tables, from which all formats but the listing are made."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from rmtools.files.errors import Problem
from rmtools.files.model import Model
from rmtools.report.figures import Figure
from rmtools.stochastic.estimates import Measure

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
    tables: Mapping[str, Table] = field(default_factory=dict, repr=False)
    summary_tables: Sequence[str] = field(default=(), repr=False)
    """The tables that say what drives the answer; the summary shows their first rows."""
    main_table: str | None = field(default=None, repr=False)
    """The table that is the answer, where there is one: CSV holds it, and the summary shows all of it."""
    csv_table: str | None = field(default=None, repr=False)
    """The table that CSV holds instead, where that is raw data which the summary should leave out."""
    notes: Sequence[str] = field(default=(), repr=False)
    """Sentences that the summary and the HTML page give under the measures."""
    figures: Callable[[], Mapping[str, Figure]] = field(default=dict, repr=False)
    listing: Callable[[], str] | None = field(default=None, repr=False)
    """These two are made only when they are asked for."""

    @property
    def rules(self) -> str | None:
        return getattr(self.model, "rules", None)

    def warned(self, doubts: Iterable[Problem]) -> Self:
        """With its input's warnings before its own."""
        lines = [*(doubt.brief for doubt in doubts), *self.warnings]
        return replace(self, warnings=list(dict.fromkeys(lines)))


def table(rows: Iterable[Mapping[str, Any]]) -> Table:
    """Rows of plain values. A `Measure` under `x` becomes `x`, and `x_low`, `x_high` or `x_error_bound`."""
    return [dict(cell for name, value in row.items() for cell in _cells(name, value)) for row in rows]


def _cells(name: str, value: Any) -> Iterable[tuple[str, Cell]]:
    if isinstance(value, Measure):
        parts = {"" if part == "value" else f"_{part}": number for part, number in vars(value).items()}
        return [(name + suffix, float(number)) for suffix, number in parts.items() if number is not None]
    return [(name, value.item() if hasattr(value, "item") else value)]


def columns(rows: Table) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def column_values(rows: Table, name: str) -> list[Any]:
    return [row[name] for row in rows]
