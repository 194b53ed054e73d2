"""The manual's commands are run, and its generated tables are checked against the code."""

import re
import shutil

import click
import pytest

from rmtools.cli.program import rmtools
from rmtools.golden.case import Tolerance
from rmtools.golden.compare import missing_lines
from rmtools.programs import KINDS
from scripts.pages import arguments, blocks, pictures
from scripts.tables import filled
from tests.support import ROOT, cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


@each_page
def test_commands_print_what_the_page_shows(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "legacy_inputs", tmp_path / "legacy_inputs")
    for block in blocks(page):
        if block.file:
            (tmp_path / block.file).write_text(block.text, "utf-8")
        elif block.language == "python":
            exec(block.text, {})
        for line, shown in block.commands():
            outcome = cli(*arguments(line))
            wanted = [row for row in shown.splitlines() if row.strip() != "..."]
            printed = (outcome.err + outcome.out).splitlines()
            assert list(missing_lines(wanted, printed, Tolerance(last_place=1))) == [], line
            assert outcome.code == 0 or re.search("error: |not met: ", shown), outcome.err
    assert [name for name in pictures(page) if not (tmp_path / name).exists()] == []


@each_page
def test_generated_tables_are_current(page):
    assert filled(page.read_text("utf-8")) == page.read_text("utf-8"), "run scripts/reference"


@each_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


def test_every_fault_is_described():
    described = re.findall(
        r"^\| `(\w+)` \|", (ROOT / "docs/reference/rules.md").read_text("utf-8"), re.MULTILINE
    )
    assert set(described) == {name for kind in KINDS.values() for name in getattr(kind.model, "FAULTS", ())}


def commands(group=rmtools, path=()):
    yield pytest.param(group, id=" ".join(path) or "rmtools")
    if isinstance(group, click.Group):
        context = click.Context(group)
        for name in group.list_commands(context):
            yield from commands(group.get_command(context, name), (*path, name))


@pytest.mark.parametrize("command", list(commands()))
def test_each_help_has_examples_that_run(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = command.epilog.splitlines()[2:]
    assert lines
    for line in lines:
        outcome = cli(*arguments(line))
        assert outcome.code == 0, outcome.err
