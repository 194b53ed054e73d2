"""The outcomes of golden cases as JUnit XML, which CI servers display."""

from collections.abc import Mapping
from xml.etree import ElementTree

from rmtools.files.errors import printable


def write_junit(differences: Mapping[str, list[str]]) -> str:
    """Return the report of each case's diff, by name. A case with none has passed."""
    failures = sum(map(bool, differences.values()))
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(
        root,
        "testsuite",
        name="rmtools golden",
        tests=str(len(differences)),
        failures=str(failures),
        errors="0",
    )
    for name, lines in differences.items():
        case = ElementTree.SubElement(suite, "testcase", classname="golden", name=printable(name))
        if lines:
            failure = ElementTree.SubElement(case, "failure", message="the output is not as expected")
            failure.text = "\n".join(map(printable, lines))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'
