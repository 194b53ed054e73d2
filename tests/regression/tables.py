"""Columns in, the JSON of `rmtools fit` out."""

from tests.support import cli


def run_fit(columns, formula, *options):
    rows = [columns, *zip(*columns.values(), strict=True)]
    text = "".join(",".join("" if cell is None else str(cell) for cell in row) + "\n" for row in rows)
    return cli("fit", "-", formula, "--format", "json", *options, stdin=text)


def fit(columns, formula, *options):
    return run_fit(columns, formula, *options).json


def by_term(result, table):
    return {row["term"]: row for row in result["tables"][table]}


def values(result):
    return {name: measure["value"] for name, measure in result["measures"].items()}
