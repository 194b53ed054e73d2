"""The manual's reference tables, made from the code. Each follows a `<!-- kind: subject -->` line."""

import ast
import importlib
import inspect
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import click
from pydantic_core import to_jsonable_python

from rmtools.cli.options import SharedOption
from rmtools.cli.program import rmtools
from rmtools.files import limits
from rmtools.files.atomic import write_file
from rmtools.files.model import Spec
from rmtools.files.schema import descriptions, documented
from rmtools.files.validation import nested_specs
from rmtools.files.yaml_text import write_yaml
from rmtools.fortran.layout import Layout
from rmtools.golden.case import Case
from rmtools.programs import KINDS
from rmtools.slam.schema import Net
from rmtools.stochastic.laws import Law
from rmtools.system.diagrams import Group

# These are described once, in inputs.md.
_SHARED = {"law": Law, "group": Group}
_COMMON_KEYS = ("model", "format_version", "title")


def markdown_row(cells: Iterable[object]) -> str:
    return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |"


def _table(headings: list[str], rows: Iterable[Iterable[object]]) -> list[str]:
    return [markdown_row(headings), "|---" * len(headings) + "|", *map(markdown_row, rows)]


def _keys(subject: str) -> list[str]:
    kind = {**_SHARED, "golden": Case}.get(subject) or KINDS[subject].model
    seen = {kind: "the top level", Net: "a [SLAM network](slam.md#yaml-keys)"}
    return _table(["Key", "Default", "Meaning"], _key_rows(kind, "", seen))


def _key_rows(kind: type[Spec], prefix: str, seen: dict[type[Spec], str]) -> Iterator[list[str]]:
    fields = {field.alias or name: field for name, field in kind.model_fields.items()}
    for key, inner in nested_specs(kind).items():
        if not prefix and key in _COMMON_KEYS:
            continue
        field, meaning = fields[key], descriptions(kind)[key]
        path = prefix + key + (".*" if re.search(r"\b(dict|tuple|list)\[", str(field.annotation)) else "")
        fresh = []
        for spec in dict.fromkeys(inner):
            shared = next((name for name, known in _SHARED.items() if known is spec), None)
            if shared and seen.get(spec) != "the top level":
                meaning += f" See [{shared}s](inputs.md#{shared}s)."
            elif spec not in seen:
                seen[spec] = f"`{path}`"
                fresh.append(spec)
            elif not shared:
                meaning += f" Keys as for {seen[spec]}."
        default = (
            "required" if field.is_required() else _default(field.get_default(call_default_factory=True))
        )
        yield [f"`{prefix}{key}`", default, meaning]
        for spec in fresh:
            yield from _key_rows(spec, f"{path}.", seen)


def _default(value: object) -> str:
    if isinstance(value, Spec) or value in (None, "", (), {}):
        return ""
    text = " ".join(write_yaml({"key": to_jsonable_python(value)}).removeprefix("key:").split())
    return f"`{text}`" if len(text) < 60 else ""


def _cards(subject: str) -> list[str]:
    layouts = [
        value for value in vars(importlib.import_module(subject)).values() if isinstance(value, Layout)
    ]
    return _table(["Card", "Fields: columns, format"], ([card.title, _fields(card)] for card in layouts))


def _fields(layout: Layout) -> str:
    runs = sorted(layout.fields.values(), key=lambda run: run[0].first)
    return "; ".join(
        f"{run[0].label} {run[0].first}-{run[-1].last} `{len(run) if run[1:] else ''}{run[0].descriptor}`"
        for run in runs
    )


def _options(subject: str) -> list[str]:
    """A command's own options; for `shared`, those that commands have in common."""
    context = click.Context(rmtools)
    command: click.Command = rmtools
    for name in ("sim3" if subject == "shared" else subject).split():
        command = command.get_command(context, name)  # type: ignore[attr-defined]
    options = [
        option for option in command.params if isinstance(option, SharedOption) == (subject == "shared")
    ]
    records = filter(
        None, (option.get_help_record(context) for option in options if option.opts[0][0] == "-")
    )
    return _table(
        ["Option", "Meaning"], ([f"`{usage}`", meaning.split("  [")[0]] for usage, meaning in records)
    )


def _limits(_: str) -> list[str]:
    meanings = documented(ast.parse(inspect.getsource(limits)).body)
    rows = ([meaning.rstrip("."), f"{getattr(limits, name):,}"] for name, meaning in meanings.items())
    return _table(["What", "At most"], rows)


_MAKERS: dict[str, Callable[[str], list[str]]] = {
    "keys": _keys,
    "cards": _cards,
    "options": _options,
    "limits": _limits,
}


def with_section(page: str, marker: str, lines: list[str]) -> str:
    start = f"<!-- {marker} -->\n"
    section = re.compile(re.escape(start) + ".*?(?=<!-- end -->)", re.DOTALL)
    return section.sub(lambda _: start + "".join(f"{line}\n" for line in lines), page)


def filled(page: str) -> str:
    for kind, subject in re.findall(rf"<!-- ({'|'.join(_MAKERS)}): (.+?) -->", page):
        page = with_section(page, f"{kind}: {subject}", _MAKERS[kind](subject))
    return page


if __name__ == "__main__":
    for path in map(Path, sys.argv[1:]) if sys.argv[1:] else Path("docs").rglob("*.md"):
        write_file(path, filled(path.read_text("utf-8")))
