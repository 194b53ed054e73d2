"""The shipped inputs. `example:NAME` stands for one of them wherever a file is read."""

from pathlib import Path

from rmtools.files.errors import InputError, suggestion

PREFIX = "example:"

_INSTALLED = Path(__file__).with_name("_examples")
FOLDER = _INSTALLED if _INSTALLED.is_dir() else Path(__file__).parent.with_name("legacy_inputs")


def names() -> list[str]:
    """Return the name of each example, such as `sim3/ship.yaml`."""
    return sorted(path.relative_to(FOLDER).as_posix() for path in FOLDER.glob("*/*") if path.is_file())


def find(name: str) -> Path:
    """Return the path of an example by its name, whose folder may be left out where that leaves no doubt."""
    known = names()
    matches = [each for each in known if name in (each, each.partition("/")[2])]
    if len(matches) != 1:
        hint = suggestion(name, known) or "; `rmtools example` lists them"
        raise InputError.of(f"there is no example {name!r}{hint}")
    return FOLDER / matches[0]


def resolve(path: str | Path) -> str | Path:
    """Return the path that `example:NAME` stands for, or any other path unchanged."""
    return find(str(path).removeprefix(PREFIX)) if str(path).startswith(PREFIX) else path
