"""A fault tree as the block diagram that is its dual: `or` is a series, and `and` a parallel group."""

import contextlib
import functools
import math
import operator
import re
from collections.abc import Iterator
from typing import Any

from rmtools.files import limits
from rmtools.files.document import Document, Located
from rmtools.files.errors import InputError, Place, Problem, over_limit, quoted
from rmtools.files.text import Source
from rmtools.system.open_psa.definitions import EVENTS, Definition, Definitions, gather_files
from rmtools.system.open_psa.elements import Element

MISSION_TIME = 8760.0
"""The hours that <system-mission-time> stands for. The format leaves this to the program."""

_NOT_COHERENT = ("not", "xor", "iff", "nand", "nor", "imply", "cardinality")
_ARITHMETIC = {"add": operator.add, "sub": operator.sub, "mul": operator.mul, "div": operator.truediv}
_TO_HOURS = {"years": 8760.0, "years-1": 1 / 8760, "fit": 1e-9}
_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?")
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}

Formula = bool | str | dict[str, Any]
"""An event that has surely occurred or not, the name of one, or a group."""


def read_open_psa(source: Source) -> Document:
    """Return the system model of a file's fault tree, completed from its companions."""
    reader = _Reader(gather_files(source)[0])
    used = {found.name for *_, found in reader.definitions.uses if found and found.kind == "gate"}
    gates = [each for each in reader.definitions.all if each.kind == "gate"]
    if not gates:
        message = "it defines no gate; name it together with the file that holds its fault tree"
        raise InputError.of(message, place=Place(source.name))
    for gate in gates:
        reader.event(gate)
    tops = [gate for gate in gates if gate.name not in used]
    tops.sort(key=lambda gate: gate.element.file != source.name)
    model = reader.model(tops)
    return Document.of(
        source, {"model": "system", "title": ".".join(tops[0].scope[:1]), **model}, reader.doubts
    )


class _Reader:
    def __init__(self, definitions: Definitions) -> None:
        self.definitions = definitions
        self.events: dict[str, bool | str] = {}
        self.parameters: dict[str, float] = {}
        self.components: dict[str, Located] = {}
        self.diagrams: dict[str, Located] = {}
        self.doubts: list[Problem] = []
        self.open: list[Element] = []

    def model(self, tops: list[Definition]) -> dict[str, Any]:
        """Return the keys of the model. What the house events have cut off is left out."""
        for name, element, _ in tops:
            if isinstance(occurred := self.events[name], bool):
                self.components[name] = Located(_fixed(float(occurred)), element.place)
        top, kept = tops[0], self._needed([top.name for top in tops])
        if others := ", ".join(repr(other.name) for other in tops[1:6]):
            message = (
                f"there are {len(tops)} top gates, and {top.name!r} is taken; "
                f"for another ({others}), give --set phases.0.diagram=NAME"
            )
            self.doubts.append(Problem(message, place=top.element.place, warning=True))
        written = (each.name for each in self.definitions.all if each.name in kept)
        components = {name: self.components[name] for name in written if name in self.components}
        timed = any(keys.value.get("failure_rate") for keys in components.values())
        return {
            **({"time_unit": "hour"} if timed else {}),
            "components": components,
            "diagrams": {name: diagram for name, diagram in self.diagrams.items() if name in kept},
            "phases": [{"duration": MISSION_TIME if timed else 0.0, "diagram": top.name}],
        }

    def _needed(self, tops: list[str]) -> set[str]:
        found, pending = set[str](), list[Any](tops)
        while pending:
            if isinstance(formula := pending.pop(), dict):
                pending += formula.get("series") or formula.get("parallel") or formula["of"]
            elif formula not in found:
                found.add(formula)
                pending += [self.diagrams[formula].value] if formula in self.diagrams else []
        return found

    @contextlib.contextmanager
    def _inside(self, element: Element) -> Iterator[None]:
        if len(self.open) >= limits.NESTING:
            element.refuse(over_limit("gates or expressions nest", limits.NESTING, "levels"))
        if any(element is other for other in self.open):
            element.refuse("this is defined in terms of itself")
        self.open.append(element)
        yield
        self.open.pop()

    def event(self, definition: Definition) -> bool | str:
        """Return the name of an event, or its state if the house events settle that."""
        name, element, scope = definition
        if name not in self.events:
            state: Formula = name
            if definition.kind == "basic-event":
                self.components[name] = Located(self._component(element, scope), element.place)
            elif definition.kind == "house-event":
                state = _truth(element.only_child("<constant>")) if element.children else False
            elif not isinstance(state := self._formula(element.only_child("formula"), scope), bool):
                self.diagrams[name] = Located(state, element.place)
            self.events[name] = state if isinstance(state, bool) else name
        return self.events[name]

    def _formula(self, element: Element, scope: tuple[str, ...]) -> Formula:
        if element.tag == "constant":
            return _truth(element)
        if element.tag in EVENTS:
            definition = self.definitions.resolve(element, scope)
            if definition.kind != "gate" or definition.name in self.events:
                return self.event(definition)
            # A group counts as a level, so a reference does only where it is all of its gate.
            if definition.element.only_child("formula").tag not in EVENTS:
                return self.event(definition)
            with self._inside(definition.element):
                return self.event(definition)
        if element.tag not in ("and", "or", "atleast"):
            why = "makes a tree non-coherent" if element.tag in _NOT_COHERENT else "is no gate"
            element.refuse(f"<{element.tag}> {why}; the gates that are read are and, or and atleast")
        with self._inside(element):
            inputs = [self._formula(child, scope) for child in element.children]
        return _group(element, inputs)

    def _component(self, event: Element, scope: tuple[str, ...]) -> dict[str, float]:
        expression, scope = self._meaning(event.only_child("probability"), scope)
        if expression.tag == "exponential" and len(expression.children) == 2:
            rate, time = expression.children
            if self._meaning(time, scope)[0].tag == "system-mission-time":
                return {"failure_rate": self._number(rate, scope)}
        return _fixed(self._number(expression, scope))

    def _meaning(self, expression: Element, scope: tuple[str, ...]) -> tuple[Element, tuple[str, ...]]:
        """Return the expression that a parameter stands for, with its scope."""
        if expression.tag != "parameter":
            return expression, scope
        _, element, scope = self.definitions.resolve(expression, scope)
        with self._inside(element):
            return self._meaning(element.only_child("expression"), scope)

    def _number(self, expression: Element, scope: tuple[str, ...]) -> float:
        tag = expression.tag
        if tag in ("float", "int"):
            return _literal(expression, "value")
        if tag == "bool":
            return float(_truth(expression))
        if tag == "parameter":
            return self._parameter(self.definitions.resolve(expression, scope))
        if tag == "system-mission-time":
            expression.refuse("<system-mission-time> is read only as the time of an event's <exponential>")
        if tag not in ("exponential", *_ARITHMETIC):
            known = f"float, int, bool, parameter, exponential, {', '.join(_ARITHMETIC)}"
            expression.refuse(f"<{tag}> is not read; the expressions that are read are {known}")
        with self._inside(expression):
            values = [self._number(child, scope) for child in expression.children]
        if tag == "exponential":
            if len(values) != 2 or min(values) < 0:
                expression.refuse("<exponential> needs a rate and a time, and neither may be negative")
            return -math.expm1(-values[0] * values[1])
        if not values or (tag == "div" and 0 in values[1:]):
            expression.refuse(f"<{tag}> {'divides by zero' if values else 'is empty'}")
        return float(functools.reduce(_ARITHMETIC[tag], values))

    def _parameter(self, definition: Definition) -> float:
        name, element, scope = definition
        if name not in self.parameters:
            with self._inside(element):
                value = self._number(expression := element.only_child("expression"), scope)
            if (unit := element.attributes.get("unit")) in _TO_HOURS and expression.tag in ("float", "int"):
                value *= _TO_HOURS[unit]
                message = f"{name!r} is in {unit}, and is converted to hours; some programs ignore units"
                self.doubts.append(Problem(message, place=element.place, warning=True))
            self.parameters[name] = value
        return self.parameters[name]


def _fixed(probability: float) -> dict[str, float]:
    return {"failure_probability": probability} if probability else {"failure_rate": 0.0}


def _truth(element: Element) -> bool:
    if (value := element.attribute("value")) not in _TRUTHS:
        element.refuse(f"found {quoted(value)}, expected true or false")
    return _TRUTHS[value]


def _literal(element: Element, attribute: str) -> float:
    text = element.attribute(attribute)
    if not _NUMBER.fullmatch(text) or math.isinf(float(text)):
        element.refuse(f"found {quoted(text)}, expected a number")
    return float(text)


def _group(gate: Element, inputs: list[Formula]) -> Formula:
    """Return the group that is down when a gate's event occurs."""
    if not inputs:
        gate.refuse(f"<{gate.tag}> has no inputs")
    least = 1.0 if gate.tag == "or" else len(inputs) if gate.tag == "and" else _literal(gate, "min")
    if least != int(least) or not 1 <= least <= len(inputs):
        gate.refuse(f"found min={least:g}, expected a whole number from 1 to its {len(inputs)} inputs")
    members = [each for each in inputs if not isinstance(each, bool)]
    slack = int(least) - 1 - inputs.count(True)
    if not 0 <= slack < len(members):
        return slack < 0
    if 0 < slack < len(members) - 1:
        return {"need": len(members) - slack, "of": members}
    distinct = list({each if isinstance(each, str) else id(each): each for each in members}.values())
    return {"parallel" if slack else "series": distinct}
