"""Card images without what an archive or an editor added: job control, sequence numbers and stray marks."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable

from rmtools.files.text import CARD_WIDTH

LAST_DATA_COLUMN = 72
_SEQUENCE_NUMBER = re.compile(r" *([A-Za-z][A-Za-z0-9]*?[ .-]?)?([0-9]+)")
# IBM's JCL, CDC's record and file marks, and the $ cards of IBSYS, WATFIV and VMS.
_JOB_CONTROL = re.compile(r"//|/\*|[*/]EO[RF]\b|\$(?:JOB|DATA|ENTRY|DECK|EO[DFJ]|STOP)\b", re.IGNORECASE)
# A page break and a zero-width space take no column, and a document's minus sign is a hyphen.
_AS_TYPED = str.maketrans({"\f": None, "\u200b": None, "\ufeff": None, "\u2212": "-"})


def as_typed(lines: Iterable[str]) -> list[str]:
    """Return lines without the characters that a word processor or a web page leaves in them."""
    return [line.translate(_AS_TYPED) for line in lines]


def job_control(images: list[str]) -> tuple[list[int], list[int]]:
    """Return the indices of the job control cards before a deck's first card, and of those after its last."""
    punched = [index for index, image in enumerate(images) if image.strip()]

    def leading(indices: Iterable[int]) -> list[int]:
        return sorted(itertools.takewhile(lambda index: _JOB_CONTROL.match(images[index]), indices))

    before = leading(punched)
    return before, leading(reversed(punched[len(before) :]))


def without_sequence_numbers(images: list[str]) -> list[str]:
    """Blank columns 73-80 of a numbered deck: one where most cards count up there in even steps."""
    by_label: dict[str | None, dict[int, int]] = {}
    for index, image in enumerate(images):
        tail = _SEQUENCE_NUMBER.fullmatch(image[LAST_DATA_COLUMN:].rstrip())
        if tail and len(image.rstrip()) == CARD_WIDTH:
            by_label.setdefault(tail[1], {})[index] = int(tail[2])
    # A card with another label there, such as SIM3's TYPE 100, holds a field.
    numbers = max(by_label.values(), key=len, default={})
    steps = Counter(
        (number - earlier) / (index - earlier_index)
        for (earlier_index, earlier), (index, number) in itertools.pairwise(numbers.items())
    )
    step, times = steps.most_common(1)[0] if steps else (0, 0)
    if step <= 0 or times < max(2, len(numbers) / 2) or len(numbers) < len(images) / 5:
        return images
    # A long list of numbers, such as TIGER's parts, can count up there too, but only in one part of a deck.
    if max(numbers) - min(numbers) < len(images) / 2:
        return images
    return [image[:LAST_DATA_COLUMN] if index in numbers else image for index, image in enumerate(images)]
