"""What the tests share: the command line in this process, and models from text."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

from rmtools.cli.capture import capture
from rmtools.files.text import decode
from rmtools.loading import parse_input

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "legacy_inputs"


@dataclass
class Outcome:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out)


def cli(*arguments, stdin=""):
    code, out, err = capture([str(argument) for argument in arguments], stdin)
    return Outcome(code, out.decode(errors="replace").replace(os.linesep, "\n"), err)


def load_text(text, program=None):
    return parse_input(decode(text.encode(), "test"), program).model
