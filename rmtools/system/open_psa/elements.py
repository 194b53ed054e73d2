"""XML text to elements that know their lines. No entity is expanded and no other file is opened."""

from typing import NamedTuple, NoReturn
from xml.parsers import expat

from rmtools.files import limits
from rmtools.files.errors import InputError, Place, over_limit
from rmtools.files.text import Source

_ANNOTATIONS = ("label", "attributes")


class Element(NamedTuple):
    """An XML element, without its text, labels and annotations."""

    tag: str
    attributes: dict[str, str]
    children: list["Element"]
    file: str
    line: int

    @property
    def place(self) -> Place:
        """Where it opens."""
        return Place(self.file, self.line)

    def refuse(self, message: str) -> NoReturn:
        """Raise an error at this element."""
        raise InputError.of(message, place=self.place)

    def attribute(self, name: str) -> str:
        """Return an attribute that it must have."""
        return self.attributes.get(name, "").strip() or self.refuse(f"<{self.tag}> needs a `{name}`")

    def only_child(self, what: str) -> "Element":
        """Return the one element that it must hold."""
        if len(self.children) != 1:
            name = self.attributes.get("name", self.tag)
            self.refuse(f"{name!r} needs one {what}, but has {len(self.children) or 'none'}")
        return self.children[0]


def parse_xml(source: Source) -> Element:
    """Return the root element of a file."""
    parser, count = expat.ParserCreate(), 0
    path = [Element("", {}, [], source.name, 1)]

    def refuse(message: str) -> NoReturn:
        raise InputError.of(message, place=Place(source.name, parser.CurrentLineNumber))

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        count += 1
        if len(path) > limits.NESTING:
            refuse(over_limit("elements nest", limits.NESTING, "levels"))
        if count > limits.YAML_VALUES:
            refuse(over_limit("the file is", limits.YAML_VALUES, "elements"))
        element = Element(tag, attributes, [], source.name, parser.CurrentLineNumber)
        if tag not in _ANNOTATIONS:
            path[-1].children.append(element)
        path.append(element)

    def doctype(_name: str, system: str | None, _public: str | None, has_declarations: bool) -> None:
        if system or has_declarations:
            refuse("entities and external references are not read; remove the DOCTYPE")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: path.pop()
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(source.text, True)
    except expat.ExpatError as error:
        place = Place(source.name, error.lineno, (error.offset + 1, error.offset + 1))
        raise InputError.of(
            f"this is not well-formed XML: {expat.ErrorString(error.code)}", place=place
        ) from None
    roots = path[0].children
    if not roots or roots[0].tag not in ("opsa-mef", "open-psa"):
        raise InputError.of(
            "this XML is no Open-PSA model, which opens with <opsa-mef>", place=Place(source.name)
        )
    return roots[0]
