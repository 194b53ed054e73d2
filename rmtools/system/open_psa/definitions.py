"""What some MEF files define, what their names refer to, and which files make up one model."""

import contextlib
import functools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rmtools.files.errors import InputError, suggestion
from rmtools.files.text import Reading, Source, read_source
from rmtools.system.open_psa.elements import Element, parse_xml

EVENTS = ("event", "gate", "basic-event", "house-event")
_CONTAINERS = ("define-fault-tree", "define-component")
_DEFINITIONS = ("define-gate", "define-basic-event", "define-house-event", "define-parameter")
_CURES = {
    "include": "name that file on the command line too",
    "define-CCF-group": "write the common-cause events into the tree",
}

Name = tuple[bool, str]
"""Whether it is a parameter's, since those are apart from the events', and the name itself."""


class Definition(NamedTuple):
    """A gate, an event or a parameter."""

    name: str
    """With the names of its containers before it, if it is private."""
    element: Element
    scope: tuple[str, ...]

    @property
    def kind(self) -> str:
        """The tag that refers to it."""
        return self.element.tag.removeprefix("define-")


def _definitions(container: Element, scope: tuple[str, ...] = (), role: str = "") -> Iterator[Definition]:
    for element in container.children:
        own_role = element.attributes.get("role", role)
        if element.tag in _CONTAINERS:
            yield from _definitions(element, (*scope, element.attribute("name")), own_role)
        elif element.tag == "model-data":
            yield from _definitions(element, scope, role)
        elif element.tag in _DEFINITIONS:
            name = element.attribute("name")
            yield Definition(".".join([*scope, name]) if own_role == "private" else name, element, scope)
        else:
            cure = _CURES.get(element.tag, "only fault trees and their data are")
            element.refuse(f"<{element.tag}> is not read; {cure}")


def _references(element: Element) -> Iterator[Element]:
    for child in element.children:
        if child.tag in EVENTS or child.tag == "parameter":
            yield child
        else:
            yield from _references(child)


class Definitions:
    """The definitions of one file or of several, by every name that they go by."""

    def __init__(self, definitions: Sequence[Definition]) -> None:
        self.all = definitions
        self.names: dict[Name, Definition] = {}
        for definition in definitions:
            name, element, scope = definition
            for alias in (name, ".".join([*scope, element.attribute("name")])):
                other = self.names.setdefault((definition.kind == "parameter", alias), definition)
                if other is not definition:
                    element.refuse(f"{name!r} is defined twice; the first is at {other.element.place}")

    def find(self, reference: Element, scope: tuple[str, ...]) -> Definition | None:
        """Return what a name means inside some containers: the innermost definition, else the public one."""
        name, is_parameter = reference.attribute("name"), reference.tag == "parameter"
        for depth in range(len(scope), -1, -1):
            if found := self.names.get((is_parameter, ".".join([*scope[:depth], name]))):
                return found
        return None

    def resolve(self, reference: Element, scope: tuple[str, ...]) -> Definition:
        """Return what a name means. It must be defined, and as the kind of thing that is expected."""
        name = reference.attribute("name")
        kind = reference.attributes.get("type", "event") if reference.tag == "event" else reference.tag
        if (found := self.find(reference, scope)) is None:
            hint = suggestion(name, (other.name for other in self.all if kind in ("event", other.kind)))
            hint = hint if "mean" in hint else "; if another file defines it, name that file too"
            reference.refuse(f"the {kind.replace('-', ' ')} {name!r} is not defined{hint}")
        if kind not in ("event", found.kind):
            reference.refuse(f"{name!r} is defined as a <{found.kind}>, not a <{kind}>")
        return found

    @functools.cached_property
    def uses(self) -> list[tuple[Element, tuple[str, ...], Definition | None]]:
        """Each reference, its scope, and what it means if that is defined here."""
        return [
            (reference, scope, self.find(reference, scope))
            for _, element, scope in self.all
            for reference in _references(element)
        ]


@functools.lru_cache(maxsize=64)
def _defined_in(source: Source) -> Definitions:
    return Definitions(list(_definitions(parse_xml(source))))


def _companions(reading: Reading) -> Iterator[Source]:
    """Yield the files that can be read. Any other is reported when its own turn comes."""
    for path in reading.companions:
        with contextlib.suppress(InputError):
            source = read_source(path, reading)
            _defined_in(source)
            yield source


def gather_files(source: Source) -> tuple[Definitions, list[Source]]:
    """Return a file's definitions with those of the companions that it needs, and those companions."""
    known, taken = _defined_in(source), list[Source]()
    while missing := [(reference, scope) for reference, scope, found in known.uses if found is None]:
        others = (other for other in _companions(source.reading) if other != source and other not in taken)
        helpers = [other for other in others if any(_defined_in(other).find(*use) for use in missing)]
        if not helpers:
            break
        # Each of several whole models may use the same names, so files of data are preferred to those.
        data = [other for other in helpers if all(d.kind != "gate" for d in _defined_in(other).all)]
        taken += data or helpers
        known = Definitions([each for file in (source, *taken) for each in _defined_in(file).all])
    return known, taken


def supporting_files(reading: Reading) -> set[str]:
    """Return those of the companions that only complete another, and so are no models of their own."""
    supporting: set[str] = set()
    for source in _companions(reading):
        if source.name not in supporting and any(d.kind == "gate" for d in _defined_in(source).all):
            with contextlib.suppress(InputError):
                supporting.update(other.name for other in gather_files(source)[1])
    return supporting
