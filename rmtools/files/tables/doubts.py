"""Doubts about a list's columns. One that looks like an input and is not read stops the run."""

import re
import statistics
from collections.abc import Iterator

from rmtools.files.errors import Problem
from rmtools.files.model import TableFile
from rmtools.files.tables.binding import Binding
from rmtools.files.tables.columns import Column, is_blank
from rmtools.files.tables.grid import some
from rmtools.files.tables.headings import Heading, Vocabulary, names_a_unit, scale_in, without_bound, words_of
from rmtools.files.tables.hints import depot_cure, key_hint
from rmtools.files.tables.outline import is_outline
from rmtools.files.tables.scales import currency_in
from rmtools.files.tables.terms import Measure
from rmtools.files.tables.values import Field, spelt, unit_advice
from rmtools.files.units import UnitName

_INPUT_WORDS = re.compile(
    r"mt[a-z]{2,3}|mfh[a-z]+|mdt|mldt|aldt|[a-z]?tat|ost|plt|nrts|bcm|fpmh|fit|lambda|[\u03b2\u03bb][a-z]*|qpa"
    r"|fail\w*|removals?|demand|usage|consumption|replacements?|rates?|mrf|life|shape|beta|eta|weibull"
    r"|repair\w*|turnaround|lead|leadtime|resupply|pipeline|delay|downtime|time|duration|interval|coverage"
    r"|quantity|count|stock|spares?|hand|inventory|required|needed|condemn\w*|scrap|attrition|share|duty"
    r"|hours|hrs|days|pfd|pfh|afr|utilisation|loss"
)
# An equipment list's ratings, a store's own figures, and results that are worked out from the inputs.
_NOTE_WORDS = re.compile(
    "date|value|code|id|flow|flowrate|power|pressure|speed|voltage|temperature|heat|baud|shelf|warranty|page"
    "|contribution|contrib|manhours|man|exchange|rank|ranking"
)
# These are worked into a failure rate, or play no part in a failure on demand.
_RATE_PARTS = re.compile(r"(?:\u03bb|lambda ?)(?:b|s|su|sd)\b|base failure rate|safe ")
_TOTAL_WORDS = re.compile(
    r"(?<![a-z])(?:extended|ext|total|tot|value|amount|line|(?:qty|quantity|n) ?[x*\N{MULTIPLICATION SIGN}]"
    r"|[x*\N{MULTIPLICATION SIGN}] ?(?:qty|quantity)|n(?=\u03bb))(?![a-z])",
    re.IGNORECASE,
)
_ARRANGEMENT = {"standby", "redundant", "indenture", "parallel"}
_VOTING = re.compile(
    r"\0(?:[0-9] ?(?:oo ?[0-9]|x ?[0-9]+ ?%)|n ?\+ ?[0-9]|duty ?/ ?stand-?by)\0", re.IGNORECASE
)
_STANDBY = re.compile(r"\0(?:hot |cold |warm )?stand-?by\0", re.IGNORECASE)
_CONSUMABLE = re.compile(r"\0(?:consumable|expendable|non.?repa(?:i|)rable)\0", re.IGNORECASE)
_WEIBULL = re.compile(r"\0weibull\0", re.IGNORECASE)
_NEEDED = re.compile("(?:mission |production |availability )?(?:critical|essential)")
_NO = re.compile(r"\0(?:n|no)\0", re.IGNORECASE)
_YEAR = re.compile(r"(?<![a-z])(?:[fc]y|ytd)(?![a-z])|20[0-9]{2}", re.IGNORECASE)
_WITHDRAWN = re.compile("deleted|removed|decommissioned|superseded|cancell?ed|not fitted|not installed")
_PRICE_UNITS = (["per"], ["price", "unit"], ["price", "per"], ["pack"], ["pack", "size"], ["unit", "pack"])
_DAYS_AT_MOST = 60


def check_columns(
    binding: Binding, vocabulary: Vocabulary, choices: TableFile, unit: UnitName
) -> Iterator[Problem]:
    """Give a fate to each column that is not read, and yield the doubts about those and about the others."""
    header = binding.sheet.header
    notes = [column for column, cause in binding.unread.items() if "`" not in cause and not column.is_empty]
    refused = []
    for column in binding.others():
        if cure := _by_cells(column, binding, vocabulary) or _by_heading(column, binding, vocabulary):
            binding.unread[column] = "it looks like an input, which stops the run"
            refused.append(column.heading)
            ignore = f"`ignore: {spelt([column.heading])}` if it is not needed"
            yield Problem(
                f"the column {column.heading!r} looks like an input, but {cure}, or {ignore}", place=header
            )
            if "{KEY: " in cure:
                yield Problem(key_hint(column, binding, vocabulary), place=header)
        else:
            binding.unread[column] = "it is taken for a note"
            notes.append(column)
            yield from _check_status(column)
    if len(refused) > 1:
        ignore = f"`ignore: {spelt([*choices.ignore, *refused])}`"
        yield Problem(f"{ignore} leaves out all the columns that look like inputs", place=header)
    if notes:
        names = some(
            repr(" ".join(column.heading.split())) for column in sorted(notes, key=lambda c: c.index)
        )
        subject = f"the column {names} is" if len(notes) == 1 else f"the columns {names} are"
        yield Problem(f"{subject} not read", place=header, warning=True)
    for field in binding.fields:
        for message, is_warning in _doubts(field, unit):
            yield Problem(f"the column {field.column.heading!r} {message}", place=header, warning=is_warning)


def _doubts(field: Field, unit: UnitName) -> Iterator[tuple[str, bool]]:
    """Yield each doubt about a column that is read, and whether it is only a warning."""
    column, term = field.column, field.term
    if column.is_hidden and not field.is_asked:
        yield "is hidden, and read all the same", True
    if field.is_settled:
        return
    if term.measure == Measure.MONEY and len(found := _currencies([column.heading, *column.shown()])) > 1:
        yield (
            f"mixes {some(found)}; convert the prices, or give {field.choice('1')} to add them as they are",
            False,
        )
    is_supply_time = term.key[-1:] in (("repair_time",), ("ship_time",), ("shop_time",), ("resupply_time",))
    is_bare = not (field.scale or field.unit_column or column.units())
    # Under the trade's own headings, these times are in days as a rule.
    if is_supply_time and is_bare and unit == "hour" and (field.rank or term.name != term.key[-1]):
        numbers = [number for number in column.rough.tolist() if number > 0]
        if numbers and statistics.median(numbers) <= _DAYS_AT_MOST:
            yield (
                f"names no unit, so it is read in hours; if it is in days, give {field.choice('days')}",
                True,
            )
    if term.name == "demand_rate" and is_bare and unit != "year":
        cure = f"give {field.choice('per year')} if it is a year's, or else {field.choice(f'per {unit}')}"
        if _YEAR.search(column.heading):
            yield f"names a year, but no unit; {cure}", False
        elif unit == "hour" and field.rank and not any(number % 1 > 0 for number in column.rough.tolist()):
            yield f"has only whole numbers, which are read as demands in each hour; {cure}", True


def _currencies(texts: list[str]) -> list[str]:
    return sorted(set(map(currency_in, set(texts))) - {""})


def _check_status(column: Column) -> Iterator[Problem]:
    if rows := [row for row, text in enumerate(column.shown()) if _WITHDRAWN.fullmatch(text.casefold())]:
        lines = {column.place(row).line: False for row in rows}
        marked = f"this row is marked {column.shown()[rows[0]]!r}, and read all the same"
        cure = f"`rows: {spelt(lines)}` leaves out those so marked"
        yield Problem(f"{marked}; {cure}", place=column.place(rows[0]), warning=True)


def _by_cells(column: Column, binding: Binding, vocabulary: Vocabulary) -> str:
    """Return what to do about a column whose cells show that it would change the answer, or else nothing."""
    words, text, terms = words_of(column.heading), column.cells.text, vocabulary.terms

    def choice(name: str) -> str:
        return Field(column, terms[name]).choice()

    if not (binding.has("inside") or binding.has("indenture")) and is_outline(words, column.shown()):
        cure = f"give {choice('indenture')}" if "indenture" in terms else "keep only the removable units"
        return f"is not read, and it puts some rows inside others; {cure}"
    if "voting" in terms and not binding.has("required"):
        if _VOTING.search(text):
            return f"is not known; give {choice('voting')} if it holds the redundancy"
        if _STANDBY.search(text) and not (binding.has("voting") or binding.has("standby")):
            return "is not read, so a standby unit would be in series; give each set one row"
    if "weibull_shape" in terms and not binding.has("life.weibull.shape") and _WEIBULL.search(text):
        return "no column gives a Weibull shape; name one with `columns: {weibull_shape: HEADING}`"
    if "include" in terms and _NEEDED.fullmatch(" ".join(words)) and _NO.search(text):
        return f"is not known; give {choice('include')} if the system needs only the rows that say yes"
    is_shared = binding.has("repair_share") or binding.has("attrition") or binding.has("repair_level")
    if "repairable" in terms and not is_shared and _CONSUMABLE.search(text):
        return f"is not known; give {choice('repairable')} if it says which parts are repaired"
    if binding.has("cost"):
        cells = {cell for cell in column.shown() if cell and not is_blank(cell)}
        if max(map(len, cells), default=0) < 5 and len(found := _currencies(list(cells))) > 1:
            return f"is not read, and it mixes {some(found)}; convert the prices to one currency"
        if words in _PRICE_UNITS and column.is_mostly_numbers and cells != {"1"}:
            return "is not read, so a price for several would be taken for that of one; give the price of one"
    return ""


def _by_heading(column: Column, binding: Binding, vocabulary: Vocabulary) -> str:
    """Return what to do about a column whose heading is like an input's, or nothing if it is a note."""
    words, heading = set(words_of(column.heading)), vocabulary.read(column.heading)
    if readings := binding.readings(column):
        choices = " or ".join(field.choice() for field, _ in readings)
        return f"its heading does not settle what it holds; give {choices} if that is meant"
    if cure := depot_cure(column, binding, vocabulary):
        return cure
    central = vocabulary.read(without_bound(column.heading) or "")
    if central and central.term.dimension and binding.has(central.term.slot):
        return ""
    if heading and heading.doubt:
        return _unit_cure(column, heading)
    # A figure for all of a row's units, such as an extended price, adds nothing to that for one.
    own = vocabulary.read(_TOTAL_WORDS.sub(" ", column.heading))
    is_total = bool(_TOTAL_WORDS.search(column.heading))
    if own and not heading and binding.has(own.term.slot):
        return ""
    has_rate = binding.has("mtbf") or binding.has("undetected_rate")
    if has_rate and _RATE_PARTS.match(column.heading.casefold()):
        return ""
    near = None if heading or is_total else vocabulary.nearest(column.heading)
    if (
        near
        and (near.term.key or near.term.name == "site")
        and (near.term.measure != Measure.TEXT) == column.is_mostly_numbers
    ):
        return f"is not known; give {_choice(Field(column, near.term, site=near.site))} if that is meant"
    if words & {"cost", "price"}:
        is_input = "cost" in vocabulary.terms and not (is_total or words & {"repair", "holding"})
    else:
        is_timed = names_a_unit(column.heading) and "year" not in words
        is_input = is_timed or any(map(_INPUT_WORDS.fullmatch, words))
        is_input = is_input and not any(map(_NOTE_WORDS.fullmatch, words))
    is_arranged = words & _ARRANGEMENT and not binding.has("voting")
    if is_arranged or (is_input and column.is_mostly_numbers):
        return f"is not known; give `columns: {spelt({'KEY': column.heading})}` with the key that it holds"
    return ""


def _choice(field: Field) -> str:
    """Return the `columns` key that chooses a column. Unknown words in its heading may be a unit."""
    if field.term.dimension and not names_a_unit(field.column.heading):
        return f"{field.choice('UNIT')}, {unit_advice(field.term.measure)},"
    return field.choice()


def _unit_cure(column: Column, heading: Heading) -> str:
    field = Field(column, heading.term, site=heading.site or heading.term.site)
    if heading.term.name == "mdt" and re.search(r"(?i)(?:/|per )(?:y|a)|annual", column.heading):
        return ""  # the downtime in a year is a result
    if scale_in(column.heading, heading.term.measure):
        return f"{heading.doubt!r} is not understood; give {_choice(field)} if it holds that key"
    return f"its unit is not understood; give {field.choice('UNIT')}, {unit_advice(heading.term.measure)}"
