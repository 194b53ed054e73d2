"""What a summary shows of the wide tables. Every other format has all their columns."""

from collections.abc import Callable, Collection
from functools import partial

from rmtools.report.contents import Table

View = Callable[[Table], Table]

_WORKING = ("pipeline_mean", "pipeline_variance", "protection", "worst_day_backorders")
_SCREENFUL = 40


def narrowed(rows: Table, hidden: Collection[str] = (), largest: str | None = None) -> Table:
    """Return a table without some columns, and without `site` if that is the same in every row.

    A table that is longer than a screen is put in falling order of the column `largest`.
    """
    if largest and len(rows) > _SCREENFUL:
        rows = sorted(rows, key=lambda row: -float(row[largest] or 0))
    left_out = {*hidden, *["site"] * (len({row.get("site") for row in rows}) == 1)}
    # An interval's ends go with its value.
    left_out |= {name + end for name in left_out for end in ("_low", "_high")}
    return [{name: cell for name, cell in row.items() if name not in left_out} for row in rows]


def entered_stock() -> dict[str, View]:
    """Return the view of a stock that is evaluated: the most backorders first."""
    return {"stock": partial(narrowed, hidden=_WORKING, largest="backorders")}


def chosen_stock(*, is_bought_on_top: bool, is_protected: bool) -> dict[str, View]:
    """Return the views of an optimised list: the dearest purchases first."""
    hidden = {*_WORKING, "cost"} if is_bought_on_top else set(_WORKING)
    if is_protected:
        hidden ^= {"protection", "fill_rate"}
    largest = "purchase_cost" if is_bought_on_top else "cost"
    return dict.fromkeys(("stock", "purchase"), partial(narrowed, hidden=hidden, largest=largest))
