"""The fields of one kind of card. A layout serves reading, punching, `check --explain` and the manual."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from rmtools.files.errors import InputError, quoted
from rmtools.fortran.fields import read_field
from rmtools.fortran.formats import Edit, parse_format


class Field(NamedTuple):
    """One field of a card: its name, its first column and its descriptor."""

    name: str
    first: int
    edit: Edit

    @property
    def last(self) -> int:
        """The last column."""
        return self.first + self.edit.width - 1

    @property
    def label(self) -> str:
        """The name in words."""
        return self.name.replace("_", " ")

    @property
    def descriptor(self) -> str:
        """The descriptor, as a FORMAT spells it."""
        code, width, decimals, _ = self.edit
        return f"{code}{width}" if code in "AI" else f"{code}{width}.{decimals}"


class Layout:
    """The fields of a card, each by its first column and descriptor. A repeat count makes a list.

    Layout("group card", needed=(1, "I4"), group=(5, "I4"), members=(9, "7I4"))
    """

    def __init__(self, title: str, /, **fields: tuple[int, str]) -> None:
        self.title = title
        self.fields: dict[str, list[Field]] = {}
        for name, (column, descriptor) in fields.items():
            self.fields[name] = []
            for edit in parse_format(descriptor).edits:
                if edit.takes_value:
                    self.fields[name].append(Field(name, column, edit))
                column += edit.width

    def __iter__(self) -> Iterator[Field]:
        fields = (field for repeats in self.fields.values() for field in repeats)
        return iter(sorted(fields, key=lambda field: field.first))

    def punch(self, **values: object) -> str:
        """Return the card that reads back as exactly these values.

        A field not given, or None, is left blank.
        """
        columns = [" "] * max(field.last for field in self)
        for name, given in values.items():
            entries = given if isinstance(given, list | tuple) else [given]
            if len(entries) > len(self.fields[name]):
                raise InputError.of(f"a {self.title} holds at most {len(self.fields[name])} {name}")
            for field, value in zip(self.fields[name], entries, strict=False):
                if value is not None:
                    columns[field.first - 1 : field.last] = self._text(field, value)
        return "".join(columns).rstrip()

    def _text(self, field: Field, value: object) -> str:
        for text in _spellings(value, field.edit):
            if len(text) <= field.edit.width:
                return (
                    text.ljust(field.edit.width) if field.edit.code == "A" else text.rjust(field.edit.width)
                )
        raise InputError.of(
            f"the {field.label} {quoted(value)} cannot be punched exactly in columns "
            f"{field.first}-{field.last} ({field.descriptor}) of the {self.title}"
        )


BLANK = Layout("blank card", blank=(1, "A1"))


def _spellings(value: object, edit: Edit) -> Iterator[str]:
    """Yield exact ways to write a value, the most readable first."""
    if edit.code == "A":
        if str(value).isprintable():
            yield str(value)
    elif isinstance(value, int | float) and edit.code == "I":
        if value == int(value):
            yield str(int(value))
    elif isinstance(value, int | float):
        exact = Decimal(repr(float(value))).normalize()
        plain = f"{exact:f}" if "." in f"{exact:f}" else f"{exact:f}."
        mantissa, _, exponent = f"{exact:E}".replace("+", "").partition("E")
        scientific = f"{mantissa if '.' in mantissa else mantissa + '.'}E{exponent}"
        implied = f"{exact.scaleb(edit.decimals):f}"
        for text in (plain, plain.removeprefix("0") if value else plain, scientific, implied):
            if read_field(text, edit) == value:
                yield text
