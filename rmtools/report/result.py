"""What every engine returns: a run's contents joined to the writers of its formats."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, overload

from rmtools.files.errors import InputError, suggestion
from rmtools.report import FORMATS
from rmtools.report.contents import ResultData

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, kw_only=True)
class Result(ResultData):
    """Public: `program`, `rules`, `seed`, `runs`, `warnings`, `measures`, `tables`, `render`, `figures`."""

    @overload
    def render(self, format: Literal["xlsx"], *, table: None = None) -> bytes: ...  # type: ignore[overload-overlap]

    @overload
    def render(self, format: str | None = None, *, table: str | None = None) -> str: ...

    def render(self, format: str | None = None, *, table: str | None = None) -> str | bytes:
        """Return one of the formats: by default the listing where there is one, else the summary.

        `table` picks the table that `csv` holds. `xlsx` gives bytes, and the others text.
        """
        match format or ("csv" if table else "listing" if self.listing else "summary"):
            case "csv":
                from rmtools.report.data import write_csv

                return write_csv(self, table)
            case _ if table:
                raise InputError.of("a table can be chosen only for the csv format")
            case "listing" if self.listing:
                return self.listing()
            case "listing":
                raise InputError.of(f"{self.program} has no listing for this model; use --format summary")
            case "json":
                from rmtools.report.data import write_json

                return write_json(self)
            case "summary":
                from rmtools.report.summary import write_summary

                return write_summary(self)
            case "html":
                from rmtools.report.page import write_page

                return write_page(self)
            case "xlsx":
                from rmtools.report.workbook import write_workbook

                return write_workbook(self)
        raise InputError.of(f"unknown format {format!r}{suggestion(str(format), FORMATS)}")

    def figures(self) -> "dict[str, Figure]":
        """Return the result's figures by name, as matplotlib figures."""
        from rmtools.report.plots import plot_figure

        return {name: plot_figure(figure) for name, figure in self.drawn_figures().items()}

    def _repr_html_(self) -> str:
        from rmtools.report.page import write_fragment

        return write_fragment(self)

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(self.render("summary"))
