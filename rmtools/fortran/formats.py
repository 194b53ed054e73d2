"""FORMAT statements, parsed into the edit descriptors that reading and printing share."""

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

_TOKEN = re.compile(
    r"""[\s,]*(?:
        '(?P<text>(?:[^']|'')*)'
      | (?P<count>[-+]?\d+)?\s*(?:(?P<code>BN|BZ|[AIFEDGLXTPH/(])(?P<width>\d+)?(?:\.(?P<decimals>\d+))?)
      | (?P<close>\))
    )""",
    re.VERBOSE,
)
_DATA_CODES = frozenset("AIFEDGL")


class Edit(NamedTuple):
    """One descriptor. Literal text has the code `'`; X, T and P keep their number in `width`."""

    code: str
    width: int = 0
    decimals: int = 0
    text: str = ""

    @property
    def takes_value(self) -> bool:
        """Whether it transfers a value."""
        return self.code in _DATA_CODES


class Format(NamedTuple):
    """A parsed FORMAT statement, with its groups written out."""

    edits: tuple[Edit, ...]
    reversion: int
    """Where the format starts again when values remain: at its last outer group, if it has one."""

    def steps(self, values: int) -> Iterator[Edit]:
        """Yield the edits that a transfer of this many values performs, with `/` before each new record."""
        edits = self.edits
        while True:
            for edit in edits:
                if edit.takes_value and not values:
                    return
                values -= edit.takes_value
                yield edit
            if not values:
                return
            edits = (Edit("/"), *self.edits[self.reversion :])
            if not any(edit.takes_value for edit in edits):
                raise ValueError("the format has no field for the values that remain")


@functools.cache
def parse_format(text: str) -> Format:
    """Parse the inside of a FORMAT statement's parentheses."""
    groups: list[tuple[int, list[Edit]]] = [(1, [])]
    position = reversion = 0
    while text[position:].strip(", "):
        token = _TOKEN.match(text, position)
        if token is None:
            raise ValueError(f"cannot parse the format {text!r} at {text[position:]!r}")
        position, edits, count = token.end(), groups[-1][1], int(token["count"] or 1)
        if token["text"] is not None:
            edits.append(Edit("'", text=token["text"].replace("''", "'")))
        elif token["close"]:
            repeats, inner = groups.pop()
            groups[-1][1].extend(inner * repeats)
        elif token["code"] in "AIFEDGLT":
            edits.extend([Edit(token["code"], int(token["width"] or 0), int(token["decimals"] or 0))] * count)
        else:
            # These take no width: any digits after them begin the next descriptor.
            position = token.end("code")
            if token["code"] == "H":
                edits.append(Edit("'", text=text[position : position + count]))
                position += count
            elif token["code"] == "(":
                reversion = len(edits) if len(groups) == 1 else reversion
                groups.append((count, []))
            else:
                edits.extend([Edit("/")] * count if token["code"] == "/" else [Edit(token["code"], count)])
    return Format(tuple(groups[0][1]), reversion)
