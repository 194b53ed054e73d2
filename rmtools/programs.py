"""The registry: each kind of model, each deck format and each program, by name.

Entries name their code as text, so a run imports only the program that it needs.
"""

import functools
import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, cast

from rmtools.files.errors import InputError, suggestion

if TYPE_CHECKING:
    from rmtools.files.document import Document
    from rmtools.files.keys import Keys
    from rmtools.files.model import Model
    from rmtools.fortran.cards import Deck
    from rmtools.report.result import Result


def _imported(path: str) -> Any:
    return pkgutil.resolve_name(f"rmtools.{path}")


class DeckReader(Protocol):
    """What a program's `deck.reader` module offers."""

    def recognises(self, deck: "Deck") -> bool:
        """Return whether these look like its cards, even if some are wrong. Takes no card."""

    def read(self, deck: "Deck") -> dict[str, Any]:
        """Return the model's YAML form, with `Located` values. Mistakes go to the deck."""


class DeckWriter(Protocol):
    """What a program's `deck.writer` module offers.

    Where one meaning has many spellings it also has `essence(model)`: the data that `convert` must keep.
    """

    def write(self, model: Any) -> str:
        """Return the cards for a model. Refuses whatever they cannot hold exactly."""


@dataclass(frozen=True)
class Kind:
    """A value of the `model` key."""

    model_path: str
    program: str
    """The program that runs it unless another is named."""
    deck: str | None = None
    include_path: str | None = None
    """A function that replaces the file names in a document by their content."""

    @property
    def model(self) -> "type[Model]":
        """The class of the model."""
        return cast("type[Model]", _imported(self.model_path))

    def include_files(self, document: "Document") -> None:
        """Replace the names of files in a document by their content."""
        if self.include_path:
            _imported(self.include_path)(document)


@dataclass(frozen=True)
class Program:
    """An engine, and for each kind of model that it runs, the declaration of the keys that it takes."""

    engine_path: str
    kinds: Mapping[str, str]

    @property
    def engine(self) -> "Callable[..., Result]":
        """The engine, behind the check of its keys. It takes a model, an `Execution` and its own options."""
        run = cast("Callable[..., Result]", _imported(self.engine_path))

        @functools.wraps(run)
        def checked(model: "Model", *arguments: Any, **options: Any) -> "Result":
            self.keys(model.model).check(model)
            return run(model, *arguments, **options)

        return checked

    def keys(self, kind: str) -> "Keys":
        """Return the keys that it takes of one kind of model."""
        return cast("Keys", _imported(self.kinds[kind]))

    @property
    def decks(self) -> list[str]:
        """The deck formats that it reads."""
        return [deck for kind in self.kinds if (deck := KINDS[kind].deck)]


# Formats are tried in this order: a CSRL deck is a SLAM deck too, and RTDM's is only numbers.
DECKS = {
    "sim3": "sim3.deck",
    "csrl": "csrl.deck",
    "slam": "slam.deck",
    "acim": "spares.deck",
    "tiger": "tiger.deck",
    "rtdm": "rtdm.deck",
}

KINDS = {
    "system": Kind("system.model:System", "sim3", "sim3", "system.equipment_list:include_equipment"),
    "chain": Kind("gemjr.model:Chain", "gemjr"),
    "allocation": Kind("allocation.model:Allocation", "allocate"),
    "sortie": Kind("tiger.model:Sortie", "tiger", "tiger", "tiger.parts_list:include_parts"),
    "repair-time": Kind("rtdm.model:RepairTime", "rtdm", "rtdm"),
    "spares": Kind("spares.model:Spares", "spares evaluate", "acim", "spares.parts_list:include_parts"),
    "launcher": Kind("csrl.model:Launcher", "csrl", "csrl"),
    "network": Kind("slam.model:Network", "slam", "slam"),
    "study": Kind("study.model:Study", "study", None, "study.base:include_base"),
}

PROGRAMS = {
    "sim3": Program("sim3.engine:run", {"system": "sim3.keys:SYSTEM"}),
    "sim3 rare": Program("sim3.rare.engine:run", {"system": "system.rare_keys:SYSTEM"}),
    "gemjr": Program("gemjr.engine:run", {"system": "gemjr.keys:SYSTEM", "chain": "gemjr.keys:CHAIN"}),
    "gemjr cross-check": Program("cross_check:run", {"system": "gemjr.keys:SYSTEM"}),
    "allocate": Program("allocation.engine:run", {"allocation": "allocation.keys:ALLOCATION"}),
    "tiger": Program("tiger.engine:run", {"sortie": "tiger.keys:SORTIE"}),
    "rtdm": Program("rtdm.engine:run", {"repair-time": "rtdm.keys:REPAIR_TIME"}),
    "csrl": Program("csrl.engine:run", {"launcher": "csrl.keys:LAUNCHER"}),
    "slam": Program("slam.engine:run", {"network": "slam.keys:NETWORK"}),
    **{
        f"spares {name}": Program(
            f"provisioning.engine:{name}",
            {"sortie": f"provisioning.keys:{name.upper()}", "spares": f"spares.keys:{name.upper()}"},
        )
        for name in ("aso", "rimair", "acim", "evaluate", "optimize", "compare")
    },
    "spares simulate": Program(
        "provisioning.simulate.engine:run", {"spares": "spares.simulation.keys:SIMULATE"}
    ),
    "study": Program("study.engine:run", {"study": "study.keys:STUDY"}),
}


def deck_reader(name: str) -> DeckReader:
    """Return the reader of a deck format."""
    return cast(DeckReader, _imported(f"{DECKS[name]}.reader:"))


def deck_writer(name: str) -> DeckWriter:
    """Return the writer of a deck format."""
    return cast(DeckWriter, _imported(f"{DECKS[name]}.writer:"))


def deck_keys(name: str) -> "Keys":
    """Return the keys that a deck format can hold."""
    return cast("Keys", _imported(f"{DECKS[name]}.keys:KEYS"))


def kind_of_deck(name: str) -> str:
    """Return the kind of model that a deck format holds."""
    return next(kind for kind, entry in KINDS.items() if entry.deck == name)


def program_for(kind: str, name: str | None = None) -> Program:
    """Return the named program, which must run this kind of model, or else the kind's own."""
    own = KINDS[kind].program
    program = PROGRAMS.get(name or own)
    if program is None:
        raise InputError.of(f"unknown program {name!r}{suggestion(str(name), PROGRAMS)}")
    if kind not in program.kinds:
        message = f"found {kind!r}, but {name} takes {' or '.join(program.kinds)}; run `rmtools {own}`"
        raise InputError.of(message, ("model",))
    return program
