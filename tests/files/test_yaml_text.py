import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from rmtools.files import limits
from rmtools.files.errors import InputError
from rmtools.files.text import Source
from rmtools.files.yaml_text import read_yaml, write_yaml
from tests.support import load_text


def read(text):
    return read_yaml(Source("model.yaml", text)).data


def test_yaml_1_1_has_no_surprises():
    model = load_text("""
model: system
title: 010
components:
  NO: &usual {failure_rate: 1e-5, mttr: 010}
  010: {<<: *usual, mttr: 2}
phases: [{duration: 5, diagram: {series: [NO, 010]}}]
""")
    assert model.title == "010"
    assert [(name, part.failure_rate, part.mttr) for name, part in model.components.items()] == [
        ("NO", 1e-5, 10),
        ("010", 1e-5, 2),
    ]


def test_a_key_with_no_value_is_warned_of_and_a_null_is_not():
    (warning,) = read_yaml(Source("model.yaml", "a: null\nstandby:\nb: ''\n")).problems
    assert warning.warning
    assert "line 2: 'standby' has no value" in str(warning)


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 40))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a: 1\nb: 2\na: 3", "line 3: the key 'a' is repeated; it is first given on line 1"),
        ("a: !!python/object/apply:os.getcwd []", "plain data only"),
        ("a:\n\tb: 1", "indent with spaces"),
        ("a: 1\n---\nb: 2", "second YAML document"),
        ("a: &self [*self]", "before its anchor is complete"),
        ("[" * 300, "nesting is over the limit"),
        (BOMB, "aliases expanded"),
    ],
    ids=range(7),
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


WORDS = st.text(st.characters(categories=["L", "N", "P", "S", "Zs"])) | st.sampled_from(
    ["010", "1e5", "~", "NO"]
)
VALUES = st.recursive(
    WORDS | st.integers(-(10**9), 10**9) | st.floats(allow_nan=False, allow_infinity=False) | st.none(),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3),
    max_leaves=8,
)


@given(st.dictionaries(WORDS, VALUES, min_size=1, max_size=3))
def test_what_is_written_reads_back(data):
    assert read(write_yaml(data)) == data


@pytest.mark.parametrize("entry", ["[1, 2]", "{a: 1}", "a: 1", "- 1\n  - 2", "a:\n    b: 1"])
def test_the_quick_count_of_values_refuses_only_a_file_past_the_limit(entry, monkeypatch):
    source = Source("test", f"- {entry}\n" * 50)
    values = sum(isinstance(event, yaml.NodeEvent) for event in yaml.parse(source.text))
    monkeypatch.setattr(limits, "YAML_VALUES", values)
    assert len(read_yaml(source).data) == 50
    monkeypatch.setattr(limits, "YAML_VALUES", values - 1)
    with pytest.raises(InputError, match="the file is over the limit"):
        read_yaml(source)
