"""Fault trees in the Open-PSA format, against closed forms."""

import json
import math

import pytest

import rmtools
from rmtools.files.errors import InputError
from tests.support import cli


def events(**probabilities):
    return "".join(
        f'<define-basic-event name="{name}"><float value="{value}"/></define-basic-event>\n'
        for name, value in probabilities.items()
    )


def gate(name, formula):
    return f'<define-gate name="{name}">{formula}</define-gate>\n'


def of(tag, *inputs):
    inside = "".join(each if "<" in each else f'<event name="{each}"/>' for each in inputs)
    return f"<{tag}>{inside}</{tag.split()[0]}>"


def write(path, tree="", data=""):
    tree = tree and f'<define-fault-tree name="tree">\n{tree}</define-fault-tree>\n'
    path.write_text(f"<opsa-mef>\n{tree}<model-data>{data}</model-data></opsa-mef>", encoding="utf-8")
    return path


ABC = events(a=0.1, b=0.2, c=0.3)
TWO_OF_THREE = 0.02 + 0.03 + 0.06 - 2 * 0.006


def top_event(path):
    return rmtools.run(rmtools.load(path), "gemjr").measures["unreliability"].value


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (of("or", "a", "b", "a"), 1 - 0.9 * 0.8),
        (of("and", "a", of("or", "b", "c")), 0.1 * 0.44),
        (of('atleast min="2"', "a", "b", "c"), TWO_OF_THREE),
        (of('atleast min="3"', "a", "b", "c", "on", "off"), TWO_OF_THREE),
        (of("or", of("and", "a", "on"), of("and", "b", "off")), 0.1),
        (of("or", "a", '<constant value="true"/>'), 1),
        (of("and", "a", "off"), 0),
        ('<basic-event name="c"/>', 0.3),
    ],
)
def test_gates_and_house_events(tmp_path, formula, expected):
    houses = '<define-house-event name="on"><constant value="true"/></define-house-event>'
    houses += '<define-house-event name="off"/>'
    assert top_event(write(tmp_path / "t.xml", gate("top", formula), ABC + houses)) == pytest.approx(expected)


def test_exponential_events_and_parameters(tmp_path):
    data = """
    <define-parameter name="a"><mul><float value="1e-5"/><int value="2"/></mul></define-parameter>
    <define-basic-event name="a"><label>Pump</label>
      <exponential><parameter name="a"/><system-mission-time/></exponential></define-basic-event>
    <define-basic-event name="b">
      <exponential><float value="1e-3"/><float value="24"/></exponential></define-basic-event>"""
    path = write(tmp_path / "t.xml", gate("top", of("and", "a", "b")), data)
    assert top_event(path) == pytest.approx(math.expm1(-2e-5 * 8760) * math.expm1(-0.024))
    shorter = cli("gemjr", path, "--set", "phases.0.duration=100", "--format", "json")
    found = shorter.json["measures"]["unreliability"]["value"]
    assert found == pytest.approx(math.expm1(-2e-3) * math.expm1(-0.024))


def test_private_names_are_apart(tmp_path):
    trains = "".join(
        f'<define-component name="{name}" role="private">{gate("lost", of("or", "pump", "a"))}'
        f"{events(pump=p)}</define-component>"
        for name, p in (("x", 0.2), ("y", 0.3))
    )
    path = write(tmp_path / "t.xml", gate("top", of("and", "x.lost", "tree.y.lost")) + trains, events(a=0.1))
    assert top_event(path) == pytest.approx(0.1 + 0.9 * 0.06)


@pytest.mark.parametrize("step", [1, -1])
def test_files_named_together_complete_each_other(tmp_path, step):
    files = [
        write(tmp_path / "top.xml", gate("top", of("and", "a", "part"))),
        write(tmp_path / "part.xml", gate("part", of("or", "b", "c"))),
        write(tmp_path / "data.xml", data=ABC),
    ][::step]
    solved = cli("gemjr", *files, "--format", "json")
    assert solved.json["measures"]["unreliability"]["value"] == pytest.approx(0.044)
    assert cli("convert", *files, "-o", tmp_path / "whole.yaml").code == 0
    assert cli("gemjr", tmp_path / "whole.yaml", "--format", "json").out == solved.out


def test_whole_trees_named_together_stay_apart(tmp_path):
    files = [write(tmp_path / f"{tag}.xml", gate("top", of(tag, "a", "b")), ABC) for tag in ("and", "or")]
    assert cli("gemjr", *files, "--format", "json", "-o", tmp_path / "out").code == 0
    results = [json.loads((tmp_path / "out" / f"{f.stem}.json").read_text(encoding="utf-8")) for f in files]
    assert [each["measures"]["unreliability"]["value"] for each in results] == pytest.approx([0.02, 0.28])


def test_a_second_top_gate_is_named(tmp_path):
    path = write(tmp_path / "t.xml", gate("one", of("or", "a", "b")) + gate("two", of("and", "a", "c")), ABC)
    assert "'two'" in cli("gemjr", path).err
    other = cli("gemjr", path, "--set", "phases.0.diagram=two", "--format", "json")
    assert other.json["measures"]["unreliability"]["value"] == pytest.approx(0.03)


CHAIN = "".join(gate(f"g{n}", of("or", "a", f"g{n + 1}")) for n in range(900)) + gate("g900", of("or", "b"))
ALIASES = "".join(gate(f"g{n}", f'<gate name="g{n + 1}"/>') for n in range(900)) + gate("g900", of("or", "b"))


@pytest.mark.parametrize(
    ("tree", "words"),
    [
        *(
            (gate("top", of(tag, "a", "b")), f"line 3: <{tag}> makes")
            for tag in ("not", "xor", "nand", "iff")
        ),
        (gate("top", of("or", "a", "pump")), "'pump' is not defined"),
        (gate("top", '<gate name="a"/>'), "is defined as a <basic-event>"),
        (gate("top", of('atleast min="4"', "a", "b")), "from 1 to its 2 inputs"),
        (gate("top", of("atleast", "a", "b")), "needs a `min`"),
        (gate("top", of("or")), "has no inputs"),
        (gate("top", of("or", "a", "top")), "in terms of itself"),
        (gate("top", '<gate name="top"/>'), "in terms of itself"),
        (gate("a", of("or", "b")), "defined twice"),
        (gate("top", of("or", "d")) + events(d=1.5), "line 4: components.d.failure_probability"),
        (gate("top", of("or", "d")) + events(d="nan"), "expected a number"),
        (gate("top", of("or", "d")) + '<define-basic-event name="d"/>', "needs one probability"),
        (gate("top", of("or", "d")) + '<define-basic-event name="d"><GLM/></define-basic-event>', "<GLM>"),
        ('<define-CCF-group name="c"/>', "<define-CCF-group> is not read"),
        ('<include file="other.xml"/>', "on the command line"),
        ("<or>", "not well-formed"),
        ("", "defines no gate"),
        (CHAIN, "limit of 200 levels"),
        (ALIASES, "limit of 200 levels"),
        (gate("top", "<or>" * 300 + "</or>" * 300), "limit of 200 levels"),
    ],
    ids=lambda value: value[:24],
)
def test_what_cannot_be_read_is_named(tmp_path, tree, words):
    with pytest.raises(InputError) as caught:
        rmtools.load(write(tmp_path / "t.xml", tree, ABC))
    assert words in str(caught.value)


@pytest.mark.parametrize("doctype", ['[<!ENTITY p "0.5">]', '[<!ENTITY p SYSTEM "p.txt">]', 'SYSTEM "p.txt"'])
def test_entities_and_external_references_are_refused(tmp_path, doctype):
    (tmp_path / "p.txt").write_text("0.5", encoding="utf-8")
    path = write(tmp_path / "t.xml", gate("top", of("or", "a")), events(a="&p;"))
    path.write_text(f"<!DOCTYPE opsa-mef {doctype}>{path.read_text(encoding='utf-8')}", encoding="utf-8")
    with pytest.raises(InputError, match="entities and external references are not read"):
        rmtools.load(path)
