"""Bytes to text. Every input passes through here, however an editor, a mailer or a mainframe saved it."""

import codecs
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from rmtools.files import limits
from rmtools.files.errors import InputError, Place, Problem, over_limit

CARD_WIDTH = 80
WORKBOOK_STARTS = {"xlsx": b"PK\x03\x04", "xls": b"\xd0\xcf\x11\xe0"}

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LINE_END = re.compile("\r*\n|\r|\x85|\u2028")
_FIXED_SPACE = re.compile("[\u00a0\u2007\u202f]")
_OPENING = re.compile(r"""(\s*#.*\n|\s*\n)*+\s*(---|%YAML|\{|["']?[A-Za-z_][\w-]*["']? *:(\s|$))""")
_MODEL_KEY = re.compile(r"^model *:", re.MULTILINE)


@dataclass(frozen=True)
class Reading:
    """How to settle what a file leaves open."""

    blanks: Literal["ignore", "zero"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    companions: tuple[str, ...] = ()
    """The XML files named with this one, which may define what a fault tree leaves undefined."""


@dataclass(frozen=True)
class Source:
    """A decoded file. Paths inside it are relative to `directory`."""

    name: str
    text: str
    directory: Path = Path()
    reading: Reading = Reading()
    warnings: tuple[Problem, ...] = ()

    @property
    def is_xml(self) -> bool:
        """Whether it opens with a tag."""
        return re.match(r"\s*<[?!a-zA-Z]", self.text) is not None

    @property
    def lines(self) -> list[str]:
        """Its lines, without their ends."""
        return self.text.removesuffix("\n").split("\n")


_records: ContextVar[tuple[set[Path], ...]] = ContextVar("records", default=())


@contextmanager
def recording_reads() -> Iterator[set[Path]]:
    """Collect the full paths of the files read meanwhile: a model's own, and those that it takes in."""
    paths: set[Path] = set()
    token = _records.set((*_records.get(), paths))
    try:
        yield paths
    finally:
        _records.reset(token)


def read_bytes(path: str | Path) -> bytes:
    """Return the content of a file, or of standard input for `-`."""
    place = Place(display_name(path))
    try:
        if str(path) == "-":
            data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        else:
            with Path(path).open("rb") as stream:
                data = stream.read(limits.FILE_BYTES + 1)
            for paths in _records.get():
                paths.add(Path(path).resolve())
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or str(error)
        raise InputError.of(f"cannot read the file: {cause}", place=place) from None
    if len(data) > limits.FILE_BYTES:
        raise InputError.of(over_limit("the file is", limits.FILE_BYTES >> 20, "MiB"), place=place)
    return data


def display_name(path: str | Path) -> str:
    """Return what messages call a path."""
    return "<stdin>" if str(path) == "-" else str(path)


def read_source(path: str | Path, reading: Reading | None = None) -> Source:
    """Return a file's text."""
    return decode(read_bytes(path), path, reading)


def decode(data: bytes, path: str | Path, reading: Reading | None = None) -> Source:
    """Return the text of a file's bytes, with one kind of line end and of space."""
    reading = reading or Reading()
    name = display_name(path)
    encoding = reading.encoding or _encoding(data)
    if encoding.startswith("utf-16") and len(data) % 2:
        data = data.removesuffix(b"\x1a")
    try:
        text = _plain(data.decode(encoding))
    except LookupError:
        raise InputError.of(f"unknown encoding {encoding!r}") from None
    except UnicodeError:
        message = f"the file is not {encoding} text; name its encoding with --encoding"
        raise InputError.of(message, place=Place(name)) from None
    if "\0" in text:
        raise InputError.of("this is not a text file", place=Place(name))
    if not text.strip():
        raise InputError.of("the file is empty", place=Place(name))
    guessed = encoding == "cp1252" and not reading.encoding
    return Source(name, text, Path(path).parent, reading, _code_page_warning(name, text) if guessed else ())


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096].rstrip(b"\0")
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    if head[0::2].count(0) > len(head) / 4:
        return "utf-16-be"
    # In EBCDIC a blank is 0x40, and 0x20 is a control code that no card holds.
    if b"\x40" in head and b"\x20" not in head and sum(byte > 0x7F for byte in head) > len(head) / 100:
        return "cp037"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def _plain(text: str) -> str:
    text = text.lstrip("\ufeff").rstrip("\0")
    # A pattern takes seconds over a large table, so the usual cases do without one.
    if "\r\r" not in text:
        text = text.replace("\r\n", "\n")
    if "\r" in text or not text.isascii():
        text = _LINE_END.sub("\n", text)
    if "\x1a" in text:
        text = text.rstrip("\x1a\n ") + "\n" * ("\n" in text)
    # A letter and its accent must take one column, not two.
    text = text if text.isascii() else unicodedata.normalize("NFC", _FIXED_SPACE.sub(" ", text))
    return _as_cards(text)


def _as_cards(text: str) -> str:
    """Return 80-byte records that have no line ends as lines, and any other text as it is."""
    length = len(text) - text.endswith("\n")
    if length <= CARD_WIDTH or length % CARD_WIDTH or text[0] in "{<" or text.find("\n", 0, length) >= 0:
        return text
    cards = [text[start : start + CARD_WIDTH] for start in range(0, length, CARD_WIDTH)]
    # An editor may have added the last line end, or this may be one long line that only happens to fit.
    is_padded = sum(card[-1] in " 0123456789" for card in cards) > len(cards) / 2 and ": " not in text
    return "\n".join(cards) if length == len(text) or is_padded else text


def _code_page_warning(name: str, text: str) -> tuple[Problem, ...]:
    """Code pages agree on digits, so a wrong guess can garble a name but never a number."""
    letter = re.search(r"[^\x00-\x7f]", text)
    if letter is None:
        return ()
    message = f"not UTF-8, so read as Windows-1252; if {letter[0]!r} is wrong, give --encoding"
    return (Problem(message, place=Place(name, text.count("\n", 0, letter.start()) + 1), warning=True),)


def is_yaml(source: Source) -> bool:
    """Return whether a text starts as YAML does, or has a `model` key."""
    return bool(_OPENING.match(source.text) or _MODEL_KEY.search(source.text))
