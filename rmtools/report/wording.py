"""How a program's measures are put to a reader: which lead, what they are called, and their units."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from rmtools.files.errors import printable

MOST_HEADLINES = 3


def label(name: str) -> str:
    """Return a JSON name as plain words."""
    return printable(name.replace("_", " "))


@dataclass(frozen=True)
class Wording:
    """The words of summaries, pages and axes. The names in JSON, CSV and Python never change with them."""

    headlines: Sequence[str] = ()
    """The measures that answer the question, in order of preference. The first three that are given lead."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """For each measure whose name would mislead, a label."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """The same for the columns of tables, and for the names of tables. `table.column` is for one table's."""
    times: Collection[str] = ()
    """The measures, columns and axes that are in the model's unit of time."""
    rates: Collection[str] = ()
    """Those that are per unit of time."""
    whole: Collection[str] = ()
    """The measures that are whole numbers, as are the ends of their intervals."""
    digits: int | None = None
    """The significant digits of figures that have no interval, where the usual six would be too many."""

    def measure(self, name: str, unit: str | None) -> str:
        """Return a measure's label, with its unit where the model names one."""
        return self.with_unit(self.labels.get(name) or label(name), name, unit)

    def column(self, name: str, unit: str | None, table: str = "") -> str:
        """Return a column's heading, with its unit where the model names one."""
        words = self.columns.get(f"{table}.{name}") or self.columns.get(name) or label(name)
        return self.with_unit(words, name, unit)

    def with_unit(self, text: str, name: str, unit: str | None) -> str:
        """Return the text, followed by the unit of the quantity called `name`."""
        if unit and (name in self.times or name == "time"):
            return f"{text} ({unit}s)"
        return f"{text} (per {unit})" if unit and name in self.rates else text
