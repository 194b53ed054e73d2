"""YAML in and out, without YAML 1.1's surprises.

Only the parser's events are used, so no object is ever built. A key is always text. A value is a number, null
or text: `NO` and `true` stay words until a field asks for a yes or a no, and `010` is ten or a name as its
field decides.
"""

import re
from collections.abc import Iterator
from typing import Any, Self

import yaml

from rmtools.files import limits
from rmtools.files.document import Document, Located
from rmtools.files.errors import InputError, Place, Problem, over_limit
from rmtools.files.text import Source

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,30}")
_REAL = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_NOT_FINITE = re.compile(r"[-+]?\.(inf|nan)", re.IGNORECASE)
_NULL = {"", "~", "null", "Null", "NULL"}
_PLAIN_TAGS = {None, "!", *(f"tag:yaml.org,2002:{name}" for name in ("map", "seq", "int", "float", "bool"))}
_TEXT_TAG = "tag:yaml.org,2002:str"
_BLOCK_START = re.compile(r":[ ]*+(?:[&!#\n])|- ++(?=[-&!#]|[^\n:]*+:)|-\n")
_LINE_WIDTH = 110


class Numeral(float):
    """A number that remembers its spelling, in case its field wants a name."""

    text: str

    def __new__(cls, text: str) -> Self:
        numeral = super().__new__(cls, text.replace(".", "") if _NOT_FINITE.fullmatch(text) else text)
        numeral.text = text
        return numeral

    def __reduce__(self) -> tuple[type[Self], tuple[str]]:
        return type(self), (self.text,)


def read_yaml(source: Source) -> Document:
    """Return the plain data in a YAML text, with the line of each value."""
    reader = _Reader(source)
    try:
        _check_size(source)
        tree = reader.stream()
    except yaml.YAMLError as error:
        raise InputError([*reader.problems, _syntax_problem(source, error)]) from None
    if not all(problem.warning for problem in reader.problems):
        raise InputError(reader.problems)
    return Document.of(source, tree, reader.problems)


def _check_size(source: Source) -> None:
    """Refuse a file with too many values by counting the parser's events in C, before any value is built."""
    text = source.text
    if len(text) < limits.YAML_VALUES or not yaml.__with_libyaml__ or _nests_deeply(text):
        return
    values = yaml.CSafeLoader(text).raw_parse() - 4
    if limits.YAML_VALUES < values <= 2 * limits.YAML_VALUES:
        # A list or a mapping is one value but two events, and there are at most this many of them.
        values -= text.count("[") + text.count("{") + len(_BLOCK_START.findall(text)) + 1
    if values > limits.YAML_VALUES:
        raise InputError.of(over_limit("the file is", limits.YAML_VALUES, "values"), place=Place(source.name))


def _nests_deeply(text: str) -> bool:
    """Return whether brackets nest past the limit, where the parser's time would grow as their square."""
    brackets = text.encode().translate(bytes.maketrans(b"{}", b"[]"), bytes(set(range(256)) - set(b"[]{}")))
    for _ in range(limits.NESTING):
        if b"[]" not in brackets:
            return brackets.count(b"[") > limits.NESTING
        brackets = brackets.replace(b"[]", b"")
    return True


def _syntax_problem(source: Source, error: yaml.YAMLError) -> Problem:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        line = source.text.encode().count(b"\n", 0, getattr(error, "position", 0)) + 1
        return Problem(f"not valid YAML: {str(error).splitlines()[0]}", place=Place(source.name, line))
    line, column = error.problem_mark.line, error.problem_mark.column
    text = source.lines[line] if line < len(source.lines) else None
    cause = " ".join(part for part in (error.problem, error.context) if part)
    if text is not None and text[column : column + 1] == "\t":
        cause = "found a tab; indent with spaces"
    elif error.context_mark is not None and error.context_mark.line != line:
        cause += f" that starts on line {error.context_mark.line + 1}"
    return Problem(
        f"not valid YAML: {cause}", place=Place(source.name, line + 1, (column + 1,) * 2, card=text)
    )


class _Reader:
    """Builds located data from the parser's events, counting what the aliases would expand to."""

    def __init__(self, source: Source) -> None:
        self.name = source.name
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        self.events: Iterator[Any] = yaml.parse(source.text, loader)
        self.anchors: dict[str, tuple[Located, int, int]] = {}
        self.problems: list[Problem] = []
        self.values = 0
        self.deepest = 0

    def stream(self) -> Located | None:
        tree = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                node = self.node(event, 0)
                if tree is not None and node.value is not None:
                    raise InputError.of("found a second YAML document; a file holds one", place=node.place)
                tree = tree or node
        return tree

    def node(self, event: Any, depth: int) -> Located:
        place = Place(self.name, event.start_mark.line + 1)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise InputError.of(f"*{event.anchor} is used before its anchor is complete", place=place)
            node, size, height = self.anchors[event.anchor]
            self.count(size, depth + height, place)
            return node
        if event.tag not in _PLAIN_TAGS and event.tag != _TEXT_TAG:
            raise InputError.of(f"found the tag {event.tag}; a model holds plain data only", place=place)
        values_before, deepest_before, self.deepest = self.values, self.deepest, depth
        self.count(1, depth, place)
        node = Located(self.content(event, depth + 1), place)
        if event.anchor:
            self.anchors[event.anchor] = (node, self.values - values_before, self.deepest - depth)
        self.deepest = max(self.deepest, deepest_before)
        return node

    def count(self, values: int, depth: int, place: Place) -> None:
        self.values += values
        self.deepest = max(self.deepest, depth)
        if depth > limits.NESTING:
            raise InputError.of(over_limit("nesting is", limits.NESTING, "levels"), place=place)
        if self.values > limits.YAML_VALUES:
            message = over_limit("with its aliases expanded, the file is", limits.YAML_VALUES, "values")
            raise InputError.of(message, place=place)

    def content(self, event: Any, depth: int) -> object:
        if isinstance(event, yaml.ScalarEvent):
            return event.value if event.style or event.tag == _TEXT_TAG else _scalar(event.value)
        if isinstance(event, yaml.SequenceStartEvent):
            return [self.node(item, depth) for item in self.children()]
        return self.mapping(depth)

    def children(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def mapping(self, depth: int) -> dict[str, Located]:
        own: dict[str, Located] = {}
        merged: dict[str, Located] = {}
        for event in self.children():
            key, place = self.node(event, depth)
            given = next(self.events)
            value = self.node(given, depth).value
            if isinstance(key, dict | list):
                raise InputError.of("a key must be a name, not a list or a mapping", place=place)
            name = event.value if isinstance(event, yaml.ScalarEvent) else getattr(key, "text", str(key))
            if name == "<<":
                merged = {**_merge(value, place), **merged}
            elif name in own:
                message = f"the key {name!r} is repeated; it is first given on line {own[name].place.line}"
                self.problems.append(Problem(message, place=place))
            else:
                own[name] = Located(value, place)
                if value is None and getattr(given, "value", None) == "":
                    message = (
                        f"{name!r} has no value, so it is as if left out; write {{}} for an empty mapping"
                    )
                    self.problems.append(Problem(message, place=place, warning=True))
        return {**merged, **own}


def _merge(value: Any, place: Place) -> dict[str, Located]:
    merged: dict[str, Located] = {}
    for mapping in [item.value for item in value] if isinstance(value, list) else [value]:
        if not isinstance(mapping, dict):
            raise InputError.of("<< merges mappings only", place=place)
        merged |= {name: item for name, item in mapping.items() if name not in merged}
    return merged


def _scalar(text: str) -> object:
    if text in _NULL:
        return None
    if _INTEGER.fullmatch(text):
        return int(text)
    return Numeral(text) if _REAL.fullmatch(text) or _NOT_FINITE.fullmatch(text) else text


class _Dumper(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, False)


def write_yaml(data: dict[str, Any]) -> str:
    """Return YAML in block style, except that whatever fits on a line is written on one."""
    node = _node(data, _Dumper(None), indent=-2)  # type: ignore[arg-type]
    node.flow_style = False
    return str(yaml.serialize(node, Dumper=_Dumper, width=_LINE_WIDTH, allow_unicode=True))


def _node(value: Any, dumper: _Dumper, indent: int) -> Any:
    fits = indent > 0 or not isinstance(value, dict) or not any(isinstance(v, dict) for v in value.values())
    if isinstance(value, dict):
        pairs = [(_node(key, dumper, 0), _node(item, dumper, indent + 2)) for key, item in value.items()]
        return yaml.MappingNode("tag:yaml.org,2002:map", pairs, flow_style=fits and _short(value, indent))
    if isinstance(value, list | tuple):
        items = [_node(item, dumper, indent + 2) for item in value]
        nested = any(isinstance(item, dict | list | tuple) for item in value)
        flow = not nested or (indent > 0 and _short(value, indent))
        return yaml.SequenceNode("tag:yaml.org,2002:seq", items, flow_style=flow)
    if isinstance(value, str) and ("\n" in value or not isinstance(_scalar(value), str)):
        return yaml.ScalarNode(_TEXT_TAG, value, style="|" if "\n" in value else "'")
    if isinstance(value, float):
        value = int(value) if value.is_integer() and abs(value) < 1e15 else float(value)
    return dumper.represent_data(value)


def _short(value: object, indent: int) -> bool:
    # The key stands on the same line, and needs room too.
    return indent + len(repr(value).replace("'", "")) <= _LINE_WIDTH - 16
