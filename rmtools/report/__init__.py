"""The result of a run, and the formats that every program shares."""

FORMATS = {
    "listing": ".txt",
    "summary": ".txt",
    "json": ".json",
    "csv": ".csv",
    "html": ".html",
    "xlsx": ".xlsx",
}
"""Each format, and the suffix of its files."""
