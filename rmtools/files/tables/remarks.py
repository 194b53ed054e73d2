"""Units that a title or a note gives to columns, as in `All prices in $K`."""

import re
from collections.abc import Iterator, Mapping, Sequence

from rmtools.files.tables.headings import suits, words_of
from rmtools.files.tables.scales import Scale, parse_scale
from rmtools.files.tables.terms import Measure
from rmtools.files.tables.values import Field
from rmtools.files.units import HOURS, UnitName

_REMARK = re.compile(
    r"(?=(?:\b(?:in|are)|[:=]) ([^(),;]+)|[(\[]([^)\]]+)"
    r"|([$€£] ?(?:k|m|'?000s?)\b|\bk ?[$€£]|\bfpmh\b|\bper [^(),;]+))"
)
_OF_RATES = {"failure", "failures", "rate", "rates", "demand", "fpmh"}
_CLAUSE_END = re.compile(r"[;,] |\. | and (?=\S+ (?:\S+ )?(?:in|are) )")


def doubted_units(remarks: Mapping[str, str], fields: Sequence[Field], unit: UnitName) -> Iterator[str]:
    """Yield a refusal for each column without a unit to which a remark may give one."""
    for where, remark in remarks.items():
        for clause in _CLAUSE_END.split(remark.casefold()):
            for scale, text in {scale: text for text, scale in _scales_in(clause)}.items():
                for field in fields:
                    if _is_changed(field, scale, words_of(clause), unit):
                        cure = f"give {field.choice(text)} if so, or else {field.choice(_usual(field, unit))}"
                        yield f"{where} may mean that {field.column.heading!r} is in {text}; {cure}"


def _usual(field: Field, unit: UnitName) -> str:
    return {Measure.TIME: f"{unit}s", Measure.RATE: f"per {unit}"}.get(field.term.measure, "1")


def _is_changed(field: Field, scale: Scale, words: Sequence[str], unit: UnitName) -> bool:
    if field.is_settled or field.unit_column or not suits(scale, field.term.measure):
        return False
    if field.scale and (field.scale.unit or field.scale.factor != 1):
        return False
    is_named = set(words_of(field.column.heading)) <= set(words)
    if field.term.measure == Measure.MONEY:
        is_meant = is_named or scale.is_money or not {"cost", "price", "all", "figures"}.isdisjoint(words)
        return scale.factor != 1 and is_meant
    if scale.unit is None:
        return is_named and scale.factor != 1 and not scale.is_percent
    subject = next((word for word in words if word not in ("note", "notes")), "")
    is_general = (
        (scale.unit.is_rate and not _OF_RATES.isdisjoint(words))
        or "all" in words
        or subject in ("time", "durations")
    )
    return scale.unit.hours != HOURS[unit] and (is_named or is_general)


def _scales_in(clause: str) -> Iterator[tuple[str, Scale]]:
    for found in _REMARK.finditer(clause):
        words = (found[1] or found[2] or found[3]).removeprefix("in ").strip(" .").split()
        texts = (" ".join(words[:size]) for size in range(min(len(words), 5), 0, -1))
        if text := next(
            (text for text in texts if parse_scale(text) and not re.match("[0-9]+ ", text)), None
        ):
            yield text, parse_scale(text) or Scale()
