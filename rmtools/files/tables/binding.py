"""Which column of a list holds which key."""

import math
import re
from decimal import Decimal
from typing import Any

from rmtools.files.errors import InputError, Problem, suggestion
from rmtools.files.model import TableFile
from rmtools.files.tables.columns import Column, is_blank
from rmtools.files.tables.grid import letters
from rmtools.files.tables.headings import Heading, Vocabulary, scale_in, suits, without_bound, words_of
from rmtools.files.tables.remarks import doubted_units
from rmtools.files.tables.scales import Scale, parse_scale
from rmtools.files.tables.sheet import Sheet, squeezed
from rmtools.files.tables.terms import Measure
from rmtools.files.tables.values import Field, spelt, unit_advice
from rmtools.files.units import UnitName

# Two columns agree if one is the other, rounded for print.
_ROUNDING = 0.01
_MOST_ROUNDING = 0.15
_FEW_ROWS = 8
_RUNNING_HOURS = re.compile(
    r"(?<![a-z])(?:fh|fhrs?|oh|flight|flying|flt|operating|running)(?![a-z])", re.IGNORECASE
)


class Binding:
    """The columns of a sheet that are read, with their values, and the fate of the others."""

    def __init__(self, sheet: Sheet, vocabulary: Vocabulary, choices: TableFile, unit: UnitName) -> None:
        self.sheet, self._vocabulary, self._unit = sheet, vocabulary, unit
        self.problems: list[Problem] = []
        self.unread: dict[Column, str] = {}
        """Why each column is not read."""
        self.fields: list[Field] = []
        self._values: dict[int, list[Any]] = {}
        self._choose(choices)
        self._check_one_table()
        self._choose_by_context()
        self._attach_units()
        self._settle_rivals()
        for message in doubted_units(sheet.remarks, self.fields, unit):
            self._refuse(message)

    def has(self, slot: str) -> bool:
        """Return whether some column is read for this slot."""
        return any(field.term.slot == slot for field in self.fields)

    def readings(self, column: Column) -> list[tuple[Field, bool]]:
        """Return the ways to read an ambiguous heading, each with whether the other columns support it."""
        if not column.is_mostly_numbers:
            return []
        alternatives = self._vocabulary.alternatives
        names = {field.term.name for field in self.fields}
        names.update(read.term.name for other in self.others() for read, _ in alternatives(other.heading))
        return [
            (Field(column, read.term, read.scale, read.term.site), not names.isdisjoint(beside))
            for read, beside in alternatives(column.heading)
            if not self.has(read.term.slot) and not (read.term.measure == Measure.RATE and self.has("mtbf"))
        ]

    def values(self, field: Field) -> list[Any]:
        """Return a field's value in each row. Any mistakes join `problems`, and leave it without values."""
        if id(field) not in self._values:
            try:
                self._values[id(field)] = field.values(self._unit)
            except InputError as error:
                self.problems += error.problems
                self._values[id(field)] = [None] * len(self.sheet)
        return self._values[id(field)]

    def _refuse(self, message: str) -> None:
        self.problems.append(Problem(message, place=self.sheet.header))

    def _choose(self, choices: TableFile) -> None:
        ignored = set(map(squeezed, choices.ignore))
        self.unread |= {
            column: "`ignore` names it"
            for column in self.sheet.columns
            if squeezed(column.heading) in ignored
        }
        settled = set()
        for name, choice in choices.columns.items():
            asked = self._vocabulary.read(name)
            if asked is None or asked.doubt:
                raise InputError.of(
                    f"unknown key{suggestion(name, self._vocabulary.terms)}", ("columns", name)
                )
            settled.add((asked.term.slot, asked.site or asked.term.site))
            if choice is not None:
                self.fields.append(
                    self._asked(name, asked, *((choice, "") if isinstance(choice, str) else choice))
                )
        taken = {*self.unread, *(field.column for field in self.fields)}
        for column in self.sheet.columns:
            heading = None if column in taken else self._vocabulary.read(column.heading)
            if column.is_empty and column not in taken:
                self.unread[column] = "it is empty"
            elif heading and (heading.term.slot, heading.site or heading.term.site) in settled:
                self.unread[column] = "`columns` chooses otherwise"
            elif heading and self._fits(column, heading):
                rank = heading.rank + 100 * bool(heading.doubt) + 1000 * column.is_hidden
                self.fields.append(
                    Field(column, heading.term, heading.scale, heading.site or heading.term.site, rank)
                )

    def _check_one_table(self) -> None:
        """Refuse two tables side by side, which repeat the headings of both names and numbers."""
        first: dict[str, Field] = {}
        again = [
            each
            for each in self.fields
            if first.setdefault(each.column.heading, each).column is not each.column
        ]
        if len({each.term.measure == Measure.TEXT for each in again}) == 2:
            cause = f"the headings start again in column {letters(again[0].column.index)}"
            raise InputError.of(
                f"{cause}; put the rows of both tables under one header", place=self.sheet.header
            )

    def _choose_by_context(self) -> None:
        """Read each ambiguous heading, such as `Beta`, if the other columns support just one reading."""
        for column in self.others():
            if len(supported := [field for field, is_sure in self.readings(column) if is_sure]) == 1:
                self.fields += supported

    def _fits(self, column: Column, heading: Heading) -> bool:
        words = words_of(column.heading)
        if words in (["duty"], ["standby"]) and heading.term.name != "duty":
            # Either may head words. A `Duty` of whole numbers may count the units that run.
            is_whole = not column.units() and not any(number % 1 > 0 for number in column.rough.tolist())
            return column.is_mostly_numbers and (words == ["standby"] or not is_whole)
        if words == ["number"] and column.is_mostly_numbers:
            # A `No.` that does not number the rows may be their quantity.
            numbers = [number for number in column.rough.tolist() if not math.isnan(number)]
            return numbers == sorted(set(numbers)) or len(set(numbers)) == len(numbers) > _FEW_ROWS
        if heading.term.name == "demand_rate" and _RUNNING_HOURS.search(column.heading):
            return False  # a site's demand is by the calendar
        if heading.term.dimension and (rest := without_bound(column.heading)):
            # Beside `MTTR max`, `MTTR min` is not in minutes.
            bounds = [c for c in self.sheet.columns if squeezed(without_bound(c.heading)) == squeezed(rest)]
            return len(bounds) == 1 and not heading.doubt
        if heading.term.name == "site" and heading.rank:
            # A location may as well be a shelf.
            return not set(map(squeezed, column.shown())).isdisjoint(map(squeezed, self._vocabulary.sites))
        if heading.term.name == "voting" and words[0].startswith(("config", "ar")):
            return any(re.match(r"[0-9]|n ?\+|.*stand-?by", text.casefold()) for text in column.shown())
        if heading.term.name == "key" or (
            squeezed(column.heading) == "units" and not column.is_mostly_numbers
        ):
            return False
        return (
            heading.term.measure == Measure.TEXT
            or not heading.doubt
            or (heading.term.measure == Measure.NUMBER and heading.term.key[0] in ("capacity", "attributes"))
        )

    def _asked(self, name: str, asked: Heading, text: str, unit: str) -> Field:
        column = self.sheet.column(text)
        own = self._vocabulary.read(column.heading)
        term = own.term if own and own.term.slot == asked.term.slot else asked.term
        if own and own.term.measure != term.measure:
            own = None
        field = Field(column, term, site=asked.site or term.site, is_asked=True, is_settled=bool(unit))
        if term.measure == Measure.TEXT and not unit:
            return field
        if unit:
            field.scale = parse_scale(unit)
        else:
            field.scale = (
                (own.scale or Scale()) if own and not own.doubt else scale_in(column.heading, term.measure)
            )
        if field.scale is None or not suits(field.scale, term.measure):
            cause = (
                f"{unit!r} is no unit of"
                if unit
                else f"the heading {text!r} may name a unit that does not suit"
            )
            cure = "" if unit else f"; give {field.choice('UNIT')}, {unit_advice(term.measure)}"
            raise InputError.of(f"{cause} {term.measure.value}{cure}", ("columns", name))
        return field

    def others(self) -> list[Column]:
        """Return the columns that are not read, and whose fate is still open."""
        read = {column for field in self.fields for column in (field.column, field.unit_column)}
        return [column for column in self.sheet.columns if column not in read and column not in self.unread]

    def _attach_units(self) -> None:
        """Give each column that holds only units to the column of numbers that it names or stands beside."""
        for column in self.others():
            texts = {text for text in column.shown() if text and not is_blank(text)}
            scales = [parse_scale(text) for text in texts if not text[0].isdigit() or "/" in text]
            is_headed = not {"unit", "units", "uom", "basis"}.isdisjoint(words_of(column.heading))
            timed = [scale for scale in scales if scale and scale.unit]
            if not timed or not (is_headed or (len(timed) == len(texts) and max(map(len, texts)) > 1)):
                continue
            named = self._vocabulary.read(re.sub("(?i)units?|uom|basis", "", column.heading))
            suited = [field for field in self.fields if field.term.dimension and not field.is_settled]
            owners = [field for field in suited if named and field.term.slot == named.term.slot] or [
                field for field in suited if field.column.index == column.index - 1
            ]
            if owners:
                owners[0].unit_column = column
            elif is_headed and suited:
                ignore = f"`ignore: {spelt([column.heading])}`"
                cure = f"head it as in `{suited[0].column.heading} unit`, or give {ignore}"
                self._refuse(
                    f"the column {column.heading!r} holds units, but it is not clear for which column; {cure}"
                )

    def _settle_rivals(self) -> None:
        groups: dict[tuple[str, str], list[Field]] = {}
        for field in sorted(self.fields, key=lambda field: field.rank):
            groups.setdefault((field.term.slot, field.site), []).append(field)
        for group in groups.values():
            kept = group[:1]
            for field in group[1:]:
                if field.term.measure == Measure.TEXT or (
                    field.column.is_hidden and not kept[0].column.is_hidden
                ):
                    self._drop(field, f"{kept[0].column.heading!r} is read in its place")
                elif (loser := self._extended(kept[0], field)) is not None:
                    kept[0] = field if loser is kept[0] else kept[0]
                    self._drop(loser, "it is the figure for all of a row's units")
                elif all(self._agree(other, field) for other in kept):
                    kept.append(field)
                else:
                    self._drop(field, "it differs from another column, which `columns` must settle")

    def _drop(self, field: Field, cause: str) -> None:
        self.fields = [other for other in self.fields if other is not field]
        self.unread[field.column] = cause

    def _extended(self, first: Field, second: Field) -> Field | None:
        """Return whichever of two prices or failure rates is the other one times some column of counts."""
        is_price = first.term.measure == Measure.MONEY
        if not is_price and first.term.slot != "mtbf":
            return None
        counts = [
            column.rough.tolist()
            for column in self.sheet.columns
            if column.is_mostly_numbers
            and (is_price or any(f.column is column and f.term.measure == Measure.COUNT for f in self.fields))
        ]
        for single, product in ((first, second), (second, first)):
            pairs = zip(single.column.shown(), product.column.shown(), strict=True)
            if not is_price and any(total and not one for one, total in pairs):
                continue  # some rows have only that column
            # An extended figure is often a formula, and is of no use even if it was never calculated.
            if all(text[:1] in "=" for text in product.column.shown()):
                return product
            for count in counts:
                rows = zip(self._amounts(single), count, self._amounts(product), strict=True)
                filled = [(one, n, total) for one, n, total in rows if one > 0 and total > 0 and n > 0]
                if any(n > 1 for _, n, _ in filled) and all(
                    math.isclose(one * n, total, rel_tol=_ROUNDING) for one, n, total in filled
                ):
                    return product
        return None

    def _amounts(self, field: Field) -> list[float]:
        """Return a column's numbers so that they add up over units: a price as it is, an MTBF as a rate."""
        numbers = (field.column.rough * float(field.factor(field.scale, self._unit))).tolist()
        return [1 / n if n and field.term.measure == Measure.TIME else n for n in numbers]

    def _agree(self, first: Field, second: Field) -> bool:
        """Return whether two columns for one key agree wherever both have a value, and refuse them if not.

        Of two cells that agree, only one is kept: the first, or of an MTBF and a rate the less rounded.
        """
        is_inverse = bool(first.term.inverse_of) != bool(second.term.inverse_of)
        is_rounded = first.term.measure != second.term.measure
        ones, others = self.values(first), self.values(second)
        for row, (one, other) in enumerate(zip(ones, others, strict=True)):
            if one is None or other is None:
                continue
            steps = [_half_step(each.column.rough[row]) * is_rounded for each in (first, second)]
            if isinstance(one, str) or isinstance(other, str):
                is_same = one == other
            else:
                tolerance = min(max(_ROUNDING, sum(steps)), _MOST_ROUNDING)
                is_same = math.isclose(*((one * other, 1) if is_inverse else (one, other)), rel_tol=tolerance)
            if not is_same:
                names = f"{first.column.heading!r} and {second.column.heading!r}"
                both = f"the columns {names} both give {first.term.slot}"
                cure = f"give {first.choice()} or {second.choice()}"
                self._refuse(f"{both}, and they differ on line {self.sheet.place(row).line}; {cure}")
                return False
            (ones if steps[0] > steps[1] else others)[row] = None
        return True


def _half_step(number: float) -> float:
    """Return the share of a number by which rounding to its last digit may have changed it."""
    exact = Decimal(f"{number:.15g}")
    return 0.5 * 10.0 ** int(exact.as_tuple().exponent) / abs(number) if number else 0.0
