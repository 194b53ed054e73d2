import base64
import json
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

from rmtools.files.model import Model
from rmtools.report.contents import table
from rmtools.report.figures import Bars
from rmtools.report.result import Result
from rmtools.stochastic.estimates import Measure
from tests.support import EXAMPLES, cli

MARKUP = '"><script>alert(1)</script><img src=x>&amp;'


class Page(HTMLParser):
    """A page's elements, and the text directly inside each kind."""

    def __init__(self, result):
        super().__init__()
        self.elements, self.texts = [], {}
        self.feed(result.render("html"))

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, text):
        if text.strip():
            self.texts.setdefault(self.elements[-1][0], []).append(text.strip())

    def all(self, wanted):
        return [attributes for tag, attributes in self.elements if tag == wanted]


def result_named(name):
    return Result(
        program="sim3",
        model=Model(model="system", title=name),
        runs=1000,
        seed=7,
        warnings=[name],
        notes=[name],
        measures={name: Measure(0.60537, 0.5751, 0.6356)},
        tables={name: table([{name: name, "share": Measure(0.5, 0.3, 0.7)}])},
        figure_data=lambda: {name: Bars(name, name, [(name, Measure(1))])},
        listing=lambda: f"{name}\n",
    )


def decoded(address):
    return base64.b64decode(address.partition(";base64,")[2]).decode()


def test_the_page_holds_every_part_of_a_result():
    page = Page(result_named("pump"))
    assert page.texts["h1"] == ["pump"]
    assert "rmtools sim3 · 1,000 runs · seed 7" in page.texts["p"]
    assert page.texts["dd"] == ["0.605", "0.575 to 0.636"]
    assert page.texts["strong"] == ["Warning:", "pump"]
    assert page.texts["td"] == ["pump", "0.50"]
    assert "(0.30 to 0.70)" in page.texts["span"]
    assert page.texts["pre"] == ["model: system\nformat_version: 1\ntitle: pump", "pump"]
    assert ">pump</text>" in decoded(page.all("img")[0]["src"])


def test_names_add_no_markup():
    plain, marked = Page(result_named("pump")), Page(result_named(MARKUP))
    assert [tag for tag, _ in marked.elements] == [tag for tag, _ in plain.elements]
    assert marked.texts["h1"] == [MARKUP]
    assert marked.all("img")[0]["alt"] == MARKUP


def test_the_page_refers_to_nothing_outside_itself():
    page = Page(result_named("pump"))
    addresses = [found[key] for _, found in page.elements for key in ("src", "href") if key in found]
    assert [address[:5] for address in addresses] == ["data:"] * 2
    assert not re.search(r"url\(|@import", page.texts["style"][0])


def test_a_long_table_is_cut_short_but_can_be_saved_whole():
    page = Page(Result(program="rtdm", tables={"long": [{"n": n} for n in range(1500)]}))
    assert page.texts["td"] == [str(n) for n in range(200)]
    assert page.texts["span"] == ["1,500 rows"]
    assert decoded(page.all("a")[0]["href"]).split() == ["n", *map(str, range(1500))]


def test_a_huge_table_or_listing_points_to_the_option_that_gives_it():
    rows = [{"n": n} for n in range(50_000)]
    text = Result(program="rtdm", tables={"long": rows}, listing=lambda: "line\n" * 50_000).render("html")
    assert len(text) < 60_000
    assert "--table long gives all" in text
    assert "--format listing gives all" in text


# Run beside the page, since the page itself allows no script. It reports each frame's layout.
PROBE = """
<body onload="document.body.textContent = JSON.stringify([...document.body.children].map(frame => {
  const page = frame.contentDocument, pictures = [...page.images];
  return {overflow: page.documentElement.scrollWidth - frame.clientWidth,
          loaded: pictures.map(picture => picture.naturalWidth > 0),
          abreast: pictures[0].y == pictures[1].y}}))">
<iframe src="page.html" width="1200"></iframe><iframe src="page.html" width="360"></iframe>
"""
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --allow-file-access-from-files --dump-dom"""


def test_in_a_browser_the_pictures_load_and_the_page_fits_wide_and_narrow_screens(tmp_path):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("no chromium")
    assert cli("allocate", EXAMPLES / "allocate/life_cost.yaml", "-o", tmp_path / "page.html").code == 0
    (tmp_path / "probe.html").write_text(PROBE)
    # Chromium will not start as root with its sandbox on.
    as_root = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [chromium, *FLAGS.split(), *as_root, f"--user-data-dir={tmp_path / 'profile'}"]
    done = subprocess.run([*command, (tmp_path / "probe.html").as_uri()], capture_output=True, timeout=180)
    wide, narrow = json.loads(re.search(rb">(\[\{.*\])<", done.stdout)[1])
    assert wide["loaded"] == narrow["loaded"] == [True] * 4
    assert max(wide["overflow"], narrow["overflow"]) <= 0
    assert (wide["abreast"], narrow["abreast"]) == (True, False)
