"""A result as one HTML page that needs no other file, no network and no script."""

import base64
import html
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from rmtools.files.errors import printable
from rmtools.files.yaml_text import write_yaml
from rmtools.report.contents import NO_MODEL, ResultData
from rmtools.report.data import write_csv
from rmtools.report.figures import Bars, BlockDiagram, Figure, Tornado
from rmtools.report.numbers import Column, conditions, format_named, format_table
from rmtools.report.page_style import FRAGMENT_STYLE_SHEET, STYLE_SHEET
from rmtools.version import __version__

_ORDER: dict[type, int] = {Bars: 1, Tornado: 1, BlockDiagram: 2}
_MOST_FIGURES = 30
_MOST_ROWS = 200
_MOST_ROWS_TO_SAVE = 20_000
_MOST_LINES = 5000
_SHORT_INPUT = 80
"""An input of more lines starts folded away."""

# The browser itself then refuses to run or fetch anything, whatever a name in the input holds.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def write_page(result: ResultData) -> str:
    """Return the whole page."""
    extra = result.page_tables()
    result = replace(
        result, tables={**extra, **result.tables}, summary_tables=[*result.summary_tables, *extra]
    )
    title = result.model.title if result.model else ""
    program = f"rmtools {result.program}"
    lines = [
        "<!DOCTYPE html>",
        '<html lang="en">',
        '<head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        _tag("title", f"{title} ({program})" if title else program),
        f"<style>{STYLE_SHEET}</style></head>",
        "<body><header>",
        _tag("h1", title or program),
        _tag("p", " \N{MIDDLE DOT} ".join([*([program] if title else []), *conditions(result)])),
        "</header><main>",
        *_section("Answer", _answer(result)),
        *_section("Pictures", _pictures(result.drawn_figures())),
        *_section("Tables", _tables(result)),
        *_section("Inputs and listing" if result.listing else "Inputs", _texts(result)),
        "</main>",
        _tag("footer", f"Made by rmtools {__version__}"),
        "</body></html>",
    ]
    return "\n".join(lines) + "\n"


def write_fragment(result: ResultData) -> str:
    """Return the answer and its pictures as a part of another page, such as a notebook."""
    title = result.model.title if result.model else ""
    lines = [
        f'<div class="rmtools"><style>{FRAGMENT_STYLE_SHEET}</style>',
        _tag("h3", title or f"rmtools {result.program}"),
        _tag("p", ", ".join([result.program, *conditions(result)]), "aside"),
        *_answer(result),
        *_pictures(result.drawn_figures()),
        "</div>",
    ]
    return "\n".join(lines)


def _escaped(text: str) -> str:
    return html.escape(printable(text))


def _tag(name: str, text: str, kind: str = "") -> str:
    """Return an element that holds plain text. All text from a result passes through here or `_escaped`."""
    return (
        f'<{name} class="{kind}">{_escaped(text)}</{name}>' if kind else f"<{name}>{_escaped(text)}</{name}>"
    )


def _section(heading: str, content: Iterable[str]) -> list[str]:
    lines = list(content)
    return ["<section>", _tag("h2", heading), *lines, "</section>"] if lines else []


def _answer(result: ResultData) -> Iterator[str]:
    leading, others = result.shown_measures()
    for kind, some in (("headlines", leading), ("measures", others)):
        if some:
            entries = (_measure(result, name) for name in some)
            yield from [f'<dl class="{kind}">', *entries, "</dl>"]
    in_tables = any(name.endswith("_low") for rows in result.tables.values() if rows for name in rows[0])
    if result.runs and (in_tables or any(each.low is not None for each in (leading | others).values())):
        yield _tag("p", "Ranges, bands and whiskers are 95% confidence intervals.", "aside")
    if result.warnings:
        yield '<div class="warnings" tabindex="0">'
        yield from (f"<p><strong>Warning:</strong> {_escaped(warning)}</p>" for warning in result.warnings)
        yield "</div>"
    yield from (_tag("p", note) for note in result.notes)
    if result.main_table:
        yield from _table(result, result.main_table, is_open=True)


def _measure(result: ResultData, name: str) -> str:
    words, (value, doubt) = result.measure_label(name), format_named(result, name)
    return f"<div>{_tag('dt', words)}{_tag('dd', value, 'value')}{_tag('dd', doubt, 'aside')}</div>"


def _pictures(figures: Mapping[str, Figure]) -> Iterator[str]:
    if not figures:
        return
    from rmtools.report.plots import draw_figure

    # Figures go two abreast, so those of like height stand together. A diagram may need the whole width.
    shown = sorted(figures.values(), key=lambda figure: _ORDER.get(type(figure), 0))[:_MOST_FIGURES]
    yield '<div class="pictures">'
    for figure in shown:
        source = _embedded("image/svg+xml", draw_figure(figure, "svg"))
        kind = "diagram" if isinstance(figure, BlockDiagram) else "chart"
        yield f'<figure class="{kind}"><img alt="{_escaped(figure.title)}" src="{source}"></figure>'
    yield "</div>"
    if len(shown) < len(figures):
        yield _tag(
            "p", f"These are {len(shown)} of {len(figures):,} pictures; --plots DIR gives all.", "aside"
        )


def _embedded(media_type: str, content: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def _tables(result: ResultData) -> Iterator[str]:
    for name in dict.fromkeys([*result.summary_tables, *result.tables]):
        if name != result.main_table:
            yield from _table(result, name, is_open=name in result.summary_tables)


def _table(result: ResultData, name: str, is_open: bool) -> Iterator[str]:
    rows = result.tables[name]
    if not rows:
        return
    columns = format_table(rows[:_MOST_ROWS], result, table=name)
    yield _fold(result.table_title(name), f"{len(rows):,} row{'s' * (len(rows) != 1)}", is_open)
    yield '<div class="scroll" tabindex="0"><table>'
    yield f"<thead>{_row('th', [column.heading for column in columns], columns)}</thead><tbody>"
    yield from (_row("td", cells, columns) for cells in zip(*(c.cells for c in columns), strict=True))
    yield "</tbody></table></div>"
    cut = f"These are the first {_MOST_ROWS} rows. " if len(rows) > _MOST_ROWS else ""
    if len(rows) <= _MOST_ROWS_TO_SAVE:
        content = _embedded("text/csv", write_csv(result, name).encode())
        whole = f'<a download="{_escaped(name)}.csv" href="{content}">Save the table as CSV</a>'
    else:
        whole = _escaped(f"--table {name} gives all.")
    yield f'<p class="aside">{cut}{whole}</p></details>'


def _row(tag: str, cells: Iterable[str], columns: list[Column]) -> str:
    return f"<tr>{''.join(_cell(tag, *each) for each in zip(cells, columns, strict=True))}</tr>"


def _cell(tag: str, text: str, column: Column) -> str:
    value, _, interval = text.partition(" (")
    if tag == "td" and column.is_numeric and interval:
        # In a table too wide for the page, the interval goes under its value.
        return f"<td>{_escaped(value)} {_tag('span', f'({interval}', 'aside')}</td>"
    return _tag(tag, text, "" if column.is_numeric else "words")


def _fold(heading: str, size: str, is_open: bool) -> str:
    return f"<details{' open' * is_open}><summary>{_escaped(heading)} {_tag('span', size, 'aside')}</summary>"


def _texts(result: ResultData) -> Iterator[str]:
    if result.model and result.model.model != NO_MODEL:
        lines = write_yaml(result.model.plain()).splitlines()
        yield from _text("The model, as YAML", lines, len(lines) <= _SHORT_INPUT, "rmtools convert")
    if result.listing:
        # With nothing else to show, the listing is the answer.
        is_all = not (result.measures or result.tables)
        yield from _text("The listing", result.listing().splitlines(), is_all, "--format listing")


def _text(heading: str, lines: list[str], is_open: bool, source: str) -> Iterator[str]:
    yield _fold(heading, f"{len(lines):,} lines", is_open)
    yield '<pre class="scroll" tabindex="0">' + "\n".join(map(_escaped, lines[:_MOST_LINES])) + "</pre>"
    if len(lines) > _MOST_LINES:
        yield _tag("p", f"These are the first {_MOST_LINES:,} lines; {source} gives all.", "aside")
    yield "</details>"
