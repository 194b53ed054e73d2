"""Split a list-directed deck into the records that the program reads, and tell its version by what fits.

Each READ of the original starts on a new line and drops the rest of its last one, so remarks may follow a
record. Decks whose records share lines are read too, if their count of values fits exactly.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn

from rmtools.fortran.cards import Deck
from rmtools.fortran.free_form import Item, items

_HEADER_VALUES = {1: 4, 2: 3}
_SUBSYSTEM_VALUES = 14
_OPERATIONS_VALUES = 7
_LAWS = {"0", "1", "2"}

NUMBER = re.compile(r"[-+]?\.?[0-9][-+.0-9DdEe]*")
_WHOLE = re.compile(r"\+?[0-9]{1,18}")
_SEQUENCE_NUMBER = re.compile(r"[A-Za-z0-9]{0,7}[0-9]")


@dataclass
class Records:
    """One way to read a deck. A record that a slash ends is shorter than its READ."""

    version: int
    records: list[list[Item]] = field(default_factory=list)
    dropped: list[Item] = field(default_factory=list)
    """On each line where a record ends, the first item that is not read."""
    unfinished: str | None = None
    """The name of the last record, if the deck ends before it does."""
    surplus: Item | None = None

    @property
    def lines_cut(self) -> set[int | None]:
        """The lines on which numbers are dropped."""
        return {item.place.line for item in self.dropped if NUMBER.fullmatch(item.text)}


def split(deck: Deck) -> Records:
    """Return a deck's records under the version that fits it best, and warn of values that are not read."""
    found = [item for item in items(deck) if not _is_sequence_number(item)]
    readings = (_read(found, version, shared) for shared in (False, True) for version in _HEADER_VALUES)
    fitting = [reading for reading in readings if not (reading.unfinished or reading.surplus)]
    if not fitting:
        _explain(deck, found)
    # By dropping enough numbers, the wrong version can fit too.
    best = min(fitting, key=lambda reading: len(reading.lines_cut))
    for item in best.dropped:
        deck.warn(
            f"the record has ended, so {item.text!r} and the rest of this line are not read", item.place
        )
    return best


def _is_sequence_number(item: Item) -> bool:
    """Return whether an item ends in column 80, too far from anything else to be one of the values."""
    first, last = item.place.columns or (0, 0)
    gap = (item.place.card or "")[64:72]
    return first >= 73 and last == 80 and not gap.strip() and bool(_SEQUENCE_NUMBER.fullmatch(item.text))


def _expected(reading: Records) -> Iterator[tuple[str, int]]:
    """Yield each record's name and length. The header, once it is read, gives the number of subsystems."""
    yield "header", _HEADER_VALUES[reading.version]
    count = reading.records[0][-1].text
    if not _WHOLE.fullmatch(count):
        reading.surplus = reading.records[0][-1]
        return
    for number in range(int(count)):
        yield f"subsystem {number + 1} of {int(count)}", _SUBSYSTEM_VALUES
    yield "operations record", _OPERATIONS_VALUES
    if reading.version == 1:
        yield from (("failure seed", 1), ("repair seed", 1))


def _read(found: list[Item], version: int, shared_lines: bool) -> Records:
    reading = Records(version)
    position = 0
    for name, length in _expected(reading):
        record = found[position : position + length]
        texts = [item.text for item in record]
        if "/" in texts:
            del record[texts.index("/") + 1 :]
        reading.records.append(record)
        if len(record) < length and "/" not in texts:
            reading.unfinished = name
            return reading
        position = end = position + len(record)
        while end < len(found) and found[end].place.line == record[-1].place.line:
            end += 1
        if end > position and not (shared_lines and NUMBER.fullmatch(found[position].text)):
            if "/" not in texts and not _starts_remark(found[position]):
                reading.dropped.append(found[position])
            position = end
    if position < len(found) and not reading.surplus:
        reading.surplus = found[position]
    return reading


def _starts_remark(item: Item) -> bool:
    """Return whether an item is a slash that starts a remark, and not the bar of a fraction."""
    _, last = item.place.columns or (0, 0)
    return item.text == "/" and not (item.place.card or "")[last : last + 1].isdigit()


def _explain(deck: Deck, found: list[Item]) -> NoReturn:
    """Stop with the likeliest reason why neither version fits."""
    if not found:
        deck.stop("the deck is empty")
    # Version 1's header has the scale, as a rule with a point, where version 2's has the count.
    first_line = [item for item in found if item.place.line == found[0].place.line]
    four_values = len([item for item in first_line if NUMBER.fullmatch(item.text)]) == _HEADER_VALUES[1]
    version = 1 if four_values or (len(found) > 2 and not _WHOLE.fullmatch(found[2].text)) else 2
    reading = _read(found, version, shared_lines=False)
    header, *rest = reading.records
    if reading.surplus is header[-1]:
        deck.stop(
            f"number of subsystems: found {header[-1].text!r}, expected a whole number", header[-1].place
        )
    lines_cut = reading.lines_cut
    for number, record in enumerate(filter(None, rest), 1):
        if mistake := _mistake(record, number, int(header[-1].text), record[-1].place.line in lines_cut):
            deck.stop(mistake, record[0].place)
    if reading.surplus:
        deck.stop(
            f"a version {version} deck ends before this value, which is never read", reading.surplus.place
        )
    deck.stop(
        f"the deck ends before its {reading.unfinished} does; it seems to be truncated", found[-1].place
    )


def _mistake(record: list[Item], number: int, subsystems: int, is_cut: bool) -> str | None:
    """Return why a record seems to have lost or gained values, or not to be the one expected."""
    line = [item.text for item in record if item.place.line == record[0].place.line]
    if number <= subsystems and len(line) == _OPERATIONS_VALUES and not {line[2], line[6]} <= _LAWS:
        return (
            f"the header counts {subsystems} subsystems, but the operations seem to come after {number - 1}"
        )
    if is_cut and len(line) < len(record):
        return f"found {len(line)} values on this line, expected {len(record)}"
    if is_cut and number == subsystems + 1:
        return f"found over {len(line)} values where the operations should be; the header may count too few"
    return None
