"""Which column of a list holds which key. A column that looks like an input is read, or it stops the run."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any

from rmtools.files.errors import InputError, Problem, suggestion
from rmtools.files.model import TableFile
from rmtools.files.tables.columns import Column, is_blank
from rmtools.files.tables.grid import some
from rmtools.files.tables.headings import Heading, Vocabulary, names_a_unit, scale_in, suits, words_of
from rmtools.files.tables.scales import Scale, parse_scale
from rmtools.files.tables.sheet import Sheet, squeezed
from rmtools.files.tables.terms import Measure
from rmtools.files.tables.values import Field, spelt
from rmtools.files.units import HOURS, UnitName

_INPUT_WORDS = re.compile(
    r"mt[a-z]{2,3}|mfh[a-z]+|mdt|mldt|aldt|[a-z]?tat|ost|plt|nrts|bcm|fpmh|fit|lambda|\u03bb[a-z]*|qpa|pfd|pfh"
    r"|fail\w*|removals?|demand|usage|consumption|replacements?|rates?|mrf|life|shape|beta|eta|weibull"
    r"|repair\w*|turnaround|lead|leadtime|resupply|pipeline|delay|downtime|time|duration|interval|coverage"
    r"|quantity|count|stock|spares?|hand|inventory|required|needed|condemn\w*|scrap|attrition|share|duty"
    r"|hours|days"
)
_MONEY_WORDS = {"cost", "price"}
_TOTAL_WORDS = re.compile(r"(?<![a-z])(?:extended|ext|total|tot|value|amount|line)(?![a-z])", re.IGNORECASE)
_VOTING = re.compile(r"\0[0-9] ?(?:oo ?[0-9]|x ?[0-9]+ ?%)\0", re.IGNORECASE)
_LABEL_WORDS = {"date", "value", "code", "id"}
_ARRANGEMENT = {"standby", "redundant", "indenture", "parallel"}
_REMARK = re.compile(r"\b(?:in|are) ([^(),;]+)|[(\[]([^)\]]+)|([$€£] ?(?:k|m|'?000s?)\b|\bk ?[$€£])")
# Two columns agree if one is the other, rounded for print.
_ROUNDING = 0.01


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
        self._attach_units()
        self._settle_rivals()
        self._check_remarks()
        self._check_others()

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

    def _warn(self, message: str) -> None:
        self.problems.append(Problem(message, place=self.sheet.header, warning=True))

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

    def _fits(self, column: Column, heading: Heading) -> bool:
        if heading.term.name == "site" and heading.rank:
            # A location may as well be a shelf.
            return not set(map(squeezed, column.shown())).isdisjoint(map(squeezed, self._vocabulary.sites))
        if heading.term.name == "voting" and words_of(column.heading)[0].startswith(("config", "ar")):
            return any(text[:1].isdigit() for text in column.shown())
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
        if not (own and own.term.slot == asked.term.slot):
            own = None
        term = own.term if own else asked.term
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
            cure = "" if unit else f"; give {field.choice('UNIT')}, {_units_for(term.measure)}"
            raise InputError.of(f"{cause} {term.measure.value}{cure}", ("columns", name))
        return field

    def _others(self) -> list[Column]:
        read = {column for field in self.fields for column in (field.column, field.unit_column)}
        return [column for column in self.sheet.columns if column not in read and column not in self.unread]

    def _attach_units(self) -> None:
        """Give each column that holds only units to the column of numbers that it names or stands beside."""
        for column in self._others():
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
                    self._drop(loser, "it is the price of several units")
                elif all(self._agree(other, field) for other in kept):
                    kept.append(field)

    def _drop(self, field: Field, cause: str) -> None:
        self.fields = [other for other in self.fields if other is not field]
        self.unread[field.column] = cause

    def _extended(self, first: Field, second: Field) -> Field | None:
        """Return whichever of two prices is the other one times some column of counts."""
        if first.term.measure != Measure.MONEY:
            return None
        counts = [column.rough.tolist() for column in self.sheet.columns if column.is_mostly_numbers]
        for price, product in ((first, second), (second, first)):
            # An extended cost is often a formula, and is of no use even if it was never calculated.
            products = (product.column.rough * float(product.factor(product.scale, self._unit))).tolist()
            for count in counts:
                rows = [
                    row
                    for row in zip(self.values(price), count, products, strict=True)
                    if row[0] and row[2] > 0
                ]
                if any(n > 1 for _, n, _ in rows) and all(
                    math.isclose(p * n, total, rel_tol=_ROUNDING) for p, n, total in rows
                ):
                    return product
            if all(text[:1] in "=" for text in product.column.shown()):
                return product
        return None

    def _agree(self, first: Field, second: Field) -> bool:
        """Return whether two columns for one key agree wherever both have a value, and refuse them if not."""
        is_inverse = bool(first.term.inverse_of) != bool(second.term.inverse_of)
        others = self.values(second)
        for row, (one, other) in enumerate(zip(self.values(first), others, strict=True)):
            if one is None or other is None:
                continue
            if one != other or is_inverse:
                are_numbers = not (isinstance(one, str) or isinstance(other, str))
                if not (
                    are_numbers
                    and math.isclose(*((one * other, 1) if is_inverse else (one, other)), rel_tol=_ROUNDING)
                ):
                    names = f"{first.column.heading!r} and {second.column.heading!r}"
                    both = f"the columns {names} both give {first.term.slot}"
                    cure = f"give {first.choice()} or {second.choice()}"
                    self._refuse(f"{both}, and they differ on line {self.sheet.place(row).line}; {cure}")
                    return False
            others[row] = None
        return True

    def _check_remarks(self) -> None:
        """Refuse a column without a unit if a title or a note gives it one, as in `Prices in $K`."""
        for line, remark in self.sheet.remarks.items():
            for clause in re.split(r"[;,] |\. | and (?=\S+ (?:\S+ )?(?:in|are) )", remark.casefold()):
                for text, scale in _scales_in(clause):
                    for field in self.fields:
                        if self._is_changed(field, scale, words_of(clause)):
                            usual = "1" if field.term.measure == Measure.MONEY else f"{self._unit}s"
                            cure = f"give {field.choice(text)} if so, or else {field.choice(usual)}"
                            self._refuse(
                                f"line {line} may mean that {field.column.heading!r} is in {text}; {cure}"
                            )

    def _is_changed(self, field: Field, scale: Scale, words: Sequence[str]) -> bool:
        if field.is_settled or field.unit_column or not suits(scale, field.term.measure):
            return False
        if field.scale and (field.scale.unit or field.scale.factor != 1):
            return False
        is_named = set(words_of(field.column.heading)) <= set(words)
        if field.term.measure == Measure.MONEY:
            is_meant = is_named or scale.is_money or not {*_MONEY_WORDS, "all", "figures"}.isdisjoint(words)
            return scale.factor != 1 and is_meant
        if scale.unit is None:
            return is_named and scale.factor != 1 and not scale.is_percent
        is_general = (
            words[:1] == ["time"]
            or "all" in words
            or bool({"note", "notes"} & set(words[:1]) and words[1:2] == ["time"])
        )
        return scale.unit.hours != HOURS[self._unit] and (is_named or is_general)

    def _check_others(self) -> None:
        notes = [column for column, cause in self.unread.items() if "`" not in cause and not column.is_empty]
        for column in self._others():
            if cure := self._resemblance(column):
                self.unread[column] = "it looks like an input, which stops the run"
                ignore = f"`ignore: {spelt([column.heading])}` if it is not needed"
                self._refuse(f"the column {column.heading!r} looks like an input, but {cure}, or {ignore}")
            else:
                self.unread[column] = "it is taken for a note"
                notes.append(column)
        if notes:
            names = some(
                repr(" ".join(column.heading.split())) for column in sorted(notes, key=lambda c: c.index)
            )
            self._warn(
                f"the column {names} is not read" if len(notes) == 1 else f"the columns {names} are not read"
            )
        for field in self.fields:
            if field.column.is_hidden and not field.is_asked:
                self._warn(f"the column {field.column.heading!r} is hidden, and read all the same")

    def _resemblance(self, column: Column) -> str:
        """Return what to do about a column that looks like an input, or nothing if it is a note."""
        words, heading = set(words_of(column.heading)), self._vocabulary.read(column.heading)
        if heading and heading.doubt:
            field = Field(column, heading.term, site=heading.site or heading.term.site)
            if scale_in(column.heading, heading.term.measure):
                return f"{heading.doubt!r} is not understood; give {field.choice()} if it holds that key"
            return (
                f"its unit is not understood; give {field.choice('UNIT')}, {_units_for(heading.term.measure)}"
            )
        # A figure for all of a row's units, such as an extended price, adds nothing to that for one.
        own = self._vocabulary.read(_TOTAL_WORDS.sub(" ", column.heading))
        if own and not heading and any(field.term.slot == own.term.slot for field in self.fields):
            return ""
        is_total = bool(_TOTAL_WORDS.search(column.heading))
        near = None if heading or is_total else self._vocabulary.nearest(column.heading)
        if (
            near
            and (near.term.key or near.term.name == "site")
            and (near.term.measure != Measure.TEXT) == column.is_mostly_numbers
        ):
            return f"is not known; give {Field(column, near.term, site=near.site).choice()} if that is meant"
        is_price = bool(words & _MONEY_WORDS)
        if is_price:
            is_input = "cost" in self._vocabulary.terms and not (is_total or words & {"repair", "holding"})
        else:
            is_timed = names_a_unit(column.heading) and "year" not in words
            is_input = (is_timed or any(map(_INPUT_WORDS.fullmatch, words))) and not words & _LABEL_WORDS
        is_voting = "voting" in self._vocabulary.terms and _VOTING.search(column.cells.text)
        if words & _ARRANGEMENT or is_voting or (is_input and column.is_mostly_numbers):
            return (
                f"is not known; give `columns: {spelt({'KEY': column.heading})}` with the key that it holds"
            )
        return ""


def _scales_in(clause: str) -> Iterator[tuple[str, Scale]]:
    for found in _REMARK.finditer(clause):
        words = (found[1] or found[2] or found[3]).removeprefix("in ").strip(" .").split()
        texts = (" ".join(words[:size]) for size in range(min(len(words), 5), 0, -1))
        if text := next(
            (text for text in texts if parse_scale(text) and not re.match("[0-9]+ ", text)), None
        ):
            yield text, parse_scale(text) or Scale()


def _units_for(measure: Measure) -> str:
    examples = {
        Measure.TIME: "`days`, or `2.5 hours`",
        Measure.RATE: "`FPMH`, or `per 1000 hours`",
        Measure.SHARE: "`%`, or `fraction`",
    }
    return f"where UNIT is what 1 in it stands for, such as {examples.get(measure, '`1`, or `thousands`')}"
