"""What every engine returns: a run's contents joined to the writers of its formats."""

from dataclasses import dataclass

from rmtools.files.errors import InputError, suggestion
from rmtools.report import FORMATS
from rmtools.report.contents import ResultData
from rmtools.report.data import write_csv, write_json
from rmtools.report.summary import write_summary


@dataclass(frozen=True, kw_only=True)
class Result(ResultData):
    """Public: `program`, `rules`, `seed`, `runs`, `warnings`, `measures`, `tables` and `render`."""

    def render(self, format: str | None = None, *, table: str | None = None) -> str:
        """The text of one of the formats: by default the listing where there is one, else the summary.

        `table` picks the table that `csv` holds.
        """
        match format or ("csv" if table else "listing" if self.listing else "summary"):
            case "csv":
                return write_csv(self, table)
            case _ if table:
                raise InputError.of("a table can be chosen only for the csv format")
            case "listing" if self.listing:
                return self.listing()
            case "listing":
                raise InputError.of(f"{self.program} has no listing for this model; use --format summary")
            case "json":
                return write_json(self)
            case "summary":
                return write_summary(self)
            case "html":
                from rmtools.report.page import write_page

                return write_page(self)
        raise InputError.of(f"unknown format {format!r}{suggestion(str(format), FORMATS)}")
