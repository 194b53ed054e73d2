import pytest

from rmtools.files import limits
from rmtools.files.errors import InputError
from rmtools.files.text import Reading, decode, read_source

CLEAN = "PUMP É   12\n   4   2.5\n"


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("cp1252"),
        CLEAN.encode() + b"\x1a",
        CLEAN.rstrip().encode(),
        CLEAN.encode().ljust(512, b"\0"),
        "".join(line.ljust(80) for line in CLEAN.splitlines()).encode() + b"\n",
        CLEAN.replace(" ", "\u00a0").encode(),
        CLEAN.replace("É", "E\u0301").encode(),
        "".join(line.ljust(80) for line in CLEAN.splitlines()).encode("cp037"),
    ],
)
def test_every_way_of_saving_gives_the_same_cards(data):
    assert [line.rstrip() for line in decode(data, "deck").lines] == CLEAN.splitlines()


def test_a_guessed_code_page_is_warned_of_and_can_be_named():
    data = "НАСОС 12\n".encode("cp1251")  # noqa: RUF001
    assert "--encoding" in decode(data, "deck").warnings[0].message
    assert decode(data, "deck", Reading(encoding="cp1251")).text.encode("cp1251") == data


@pytest.mark.parametrize(
    ("data", "cause"), [(b"", "empty"), (b"\x7fELF\0\0\0\x01" + b"text " * 9, "not a text")]
)
def test_what_is_no_text_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(data, "deck")


def test_a_huge_file_is_refused(tmp_path):
    with (tmp_path / "huge").open("wb") as stream:
        stream.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="over the limit"):
        read_source(tmp_path / "huge")
