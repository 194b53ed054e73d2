"""Version 2's menus: show the data, change it, run it and save it.

A value that is wrong in itself is refused at once. One that only disagrees with others, as a probability
does until its fellows are changed too, is kept, and stops a run or a save until it is put right.
"""

import contextlib
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import click

from rmtools import examples
from rmtools.cli import terminal
from rmtools.cli.prompts import agrees, ask, ask_file, ask_number, choose, choose_item, menu, say, show_item
from rmtools.cli.request import Request
from rmtools.conversion import write_deck
from rmtools.files.atomic import write_file
from rmtools.files.errors import InputError, suggestion
from rmtools.files.settings import full_form
from rmtools.files.validation import validate
from rmtools.files.yaml_text import write_yaml
from rmtools.fortran.printer import Printer
from rmtools.rtdm.deck.layouts import ACTION_NAMES
from rmtools.rtdm.deck.reader import EXPONENTIAL, LOGNORMAL, NO_ACTION
from rmtools.rtdm.engine import run
from rmtools.rtdm.listing.echo import LAW_CODES, print_input
from rmtools.rtdm.model import RepairTime
from rmtools.rtdm.schema import Action
from rmtools.stochastic.laws import Law

_OPERATIONS = {
    "aircraft": "AIRCRAFT FORCE SIZE",
    "sortie_time": "AIRCRAFT SORTIE TIME",
    "turn_time": "AIRCRAFT TURN TIME",
    "launch_window": "SORTIE LAUNCH WINDOW",
    "launches_per_step": "MAXIMUM LAUNCHES PER TIME INTERVAL",
    "print_step": "AVAIL/SORTIE GEN TIME INCREMENT",
    "horizon": "AVAIL/SORTIE GEN MAXIMUM TIME",
}
_ACTION_ITEMS = (
    "FORM OF REPAIR TIME DISTRIBUTION",
    "CONDITIONAL PROBABILITY",
    "MEAN REPAIR TIME",
    "REPAIR TIME VARIANCE",
)
_FORM, _PROBABILITY, _MEAN, _VARIANCE = range(len(_ACTION_ITEMS))


class Menus:
    """RTDM's interactive menus, which show, change and run one model."""

    def __init__(self, request: Request) -> None:
        if len(request.inputs) > 1 or request.inputs[0] == "-":
            raise InputError.of("--interactive takes one file, and reads its answers from standard input")
        self.request = request
        self.path = request.inputs[0]
        loaded = request.load(self.path, "rtdm")
        self.is_deck = loaded.deck is not None
        self.model = self.saved = cast(RepairTime, loaded.model)

    def main(self) -> None:
        """Offer the main menu until it is left or the input ends."""
        say("REPAIR TIME DISTRIBUTION MODEL (VERSION 2.0)")
        choices = {"PRINT CURRENT DATA": self._show, "CHANGE DATA": self._change, "RUN PROGRAM": self._run}
        with contextlib.suppress(EOFError):
            menu("MAIN MENU", choices, "EXIT TO OPERATING SYSTEM")
        if self.model != self.saved:
            terminal.warn("the last changes were not recorded")

    def _checked(self) -> RepairTime:
        return validate(RepairTime, full_form(self.model))[0]

    def _show(self) -> None:
        printer = Printer(widen=True)
        print_input(printer, self.model, self.model.longest_repair)
        terminal.write(f"\n{printer.text()}")
        self._checked()

    def _run(self) -> None:
        model, file = self._checked(), self.request.output or "RTDM2.OUT"
        output = file if choose(f'SELECT OUTPUT DESTINATION (1=FILE "{file}", 0=SCREEN):', range(2)) else None
        if model.method != "exact" and model.repairs == "parallel":
            adjust = agrees("USE ADJUSTED CDF FOR AVAILABILITY/SORTIE GEN COMPUTATIONS?")
            if adjust != (model.method == "adjusted"):
                model = model.model_copy(update={"distribution": "adjusted" if adjust else "single-failure"})
        # The request has reported its own failure, and the menus go on.
        with contextlib.suppress(click.exceptions.Exit):
            replace(self.request, output=output).each(lambda _, execution: run(model, execution))

    def _change(self) -> None:
        choices = {
            "CHANGE DISTRIBUTION TIME INCREMENT": lambda: self._change_time("step", "TIME INCREMENT"),
            "CHANGE DISTRIBUTION MAXIMUM TIME": lambda: self._change_time("longest_repair", "MAXIMUM TIME"),
            "CHANGE SUBSYSTEM DATA": self._change_subsystem,
            "CHANGE CONCEPT OF OPERATIONS": self._change_operations,
            "RECORD CHANGES TO PERMANENT FILE": self._record,
        }
        menu("DATA CHANGE MENU", choices, "EXIT TO MAIN MENU")

    def _adopt(self, data: dict[str, Any]) -> None:
        try:
            self.model = RepairTime.model_validate(data)
        except ValueError:
            # This words the same mistake for the user.
            with terminal.Status().reporting():
                validate(RepairTime, data)

    def _change_time(self, key: str, title: str) -> None:
        say(f"\nCURRENT {title}: {_shown(getattr(self.model, key))}")
        self._adopt(full_form(self.model) | {key: ask_number(f"ENTER NEW {title}:")})

    def _change_operations(self) -> None:
        while True:
            say("\nCURRENT CONCEPT OF OPERATIONS DATA\n")
            for number, (key, title) in enumerate(_OPERATIONS.items(), 1):
                show_item(number, title, _shown(getattr(self.model.operations, key)))
            key = list(_OPERATIONS)[choose_item(len(_OPERATIONS)) - 1]
            data = full_form(self.model)
            data["operations"][key] = ask_number(f"ENTER NEW {_OPERATIONS[key]}:")
            self._adopt(data)
            if not agrees("DO YOU WISH TO CHANGE ANOTHER DATA ITEM?"):
                return

    def _change_subsystem(self) -> None:
        name = ask("ENTER WORK UNIT CODE OF SUBSYSTEM TO CHANGE:")
        if name not in self.model.subsystems:
            raise InputError.of(f"there is no subsystem {name!r}{suggestion(name, self.model.subsystems)}")
        while True:
            subsystem = self.model.subsystems[name]
            usual = ACTION_NAMES if set(subsystem.choices) <= set(ACTION_NAMES) else ()
            actions: dict[str, Action | None] = {**dict.fromkeys(usual), **subsystem.choices}
            _list_subsystem(name, subsystem.msbf, actions)
            data = full_form(self.model)
            number = choose_item(1 + len(actions) * len(_ACTION_ITEMS))
            if number == 1:
                data["subsystems"][name]["msbf"] = ask_number("ENTER NEW MSBF:")
            else:
                position, item = divmod(number - 2, len(_ACTION_ITEMS))
                forms = {key: action and action.model_dump() for key, action in actions.items()}
                chosen = list(actions)[position]
                forms[chosen] = _changed_action(actions[chosen], item)
                kept = {key: form for key, form in forms.items() if form}
                data["subsystems"][name] |= {"repair": None, "actions": kept}
            self._adopt(data)
            if not agrees(f"DO YOU WISH TO CHANGE ANOTHER ITEM FOR SUBSYSTEM {name}?"):
                return

    def _record(self) -> None:
        """A data file is replaced at once, as version 2 did. YAML would lose its comments, so that asks."""
        model, path = self._checked(), Path(self.path)
        is_example = self.path.startswith(examples.PREFIX)
        cards = _cards(model) if self.is_deck else None
        if cards is None or is_example:
            usual = Path(path.name) if is_example else path
            path = Path(ask_file(str(usual.with_suffix(".yaml") if self.is_deck and not cards else usual)))
            is_own_yaml = path == Path(self.path) and not self.is_deck
            if os.path.lexists(path) and not is_own_yaml and not agrees(f"REPLACE {path}?"):
                return
            if path.suffix.lower() in (".yaml", ".yml"):
                cards = None
        write_file(path, cards or write_yaml(model.plain()))
        if cards and model.rules == "corrected":
            terminal.warn("a data file runs under legacy rules, so give it --rules corrected")
        say(f"RECORDED IN {path}")
        self.saved = self.model


def _cards(model: RepairTime) -> str | None:
    try:
        return write_deck(model)
    except InputError as error:
        terminal.warn(f"{error.problems[0].headline}, so the data is recorded as YAML")
        return None


def _shown(value: object) -> str:
    if isinstance(value, Law):
        return f"{value.mean:g}" if value.fixed is not None else f"{value.mean:g} ({LAW_CODES[value.family]})"
    return "NOT GIVEN" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)


def _list_subsystem(name: str, msbf: float, actions: Mapping[str, Action | None]) -> None:
    say(f"\nCURRENT DATA FOR SUBSYSTEM {name}\n")
    show_item(1, "MEAN SORTIES BETWEEN FAILURES", _shown(msbf))
    for position, (title, action) in enumerate(actions.items()):
        say(f"\nMAINTENANCE ACTION {position + 1}: {title.replace('_', ' ').upper()}")
        values: tuple[object, ...] = ("N/A", 0.0, 0.0, 0.0)
        if action:
            values = (LAW_CODES[action.law.family], action.probability, action.law.mean, action.law.variance)
        for item, value in enumerate(values):
            show_item(2 + position * len(values) + item, _ACTION_ITEMS[item], _shown(value))


def _changed_action(action: Action | None, item: int) -> dict[str, Any] | None:
    """The YAML form of an action after one of its items is asked for."""
    if item == _FORM or action is None:
        return _new_form(action)
    form = action.model_dump()
    if item == _VARIANCE and action.time:
        say(f"{action.law.family.name} DISTRIBUTION: VARIANCE DETERMINED BY ITS PARAMETERS; FORM 1 TAKES ANY")
        return form
    value = ask_number(f"ENTER NEW {_ACTION_ITEMS[item]}:")
    if item != _MEAN or not action.time:
        return form | {{_PROBABILITY: "probability", _MEAN: "mean", _VARIANCE: "variance"}[item]: value}
    # The law keeps its shape.
    ((family, given),) = action.time.model_dump(exclude_none=True).items()
    if family == "fixed":
        return form | {"time": {family: value}}
    scaled = {key: old if key == "shape" else old / action.time.mean * value for key, old in given.items()}
    return form | {"time": {family: scaled}}


def _new_form(action: Action | None) -> dict[str, Any] | None:
    prompt = "ENTER NEW FORM OF DISTRIBUTION (0=NONE, 1=LOGNORMAL, 2=EXPONENTIAL):"
    form = choose(prompt, range(NO_ACTION, EXPONENTIAL + 1))
    if form == NO_ACTION:
        return None
    probability = action.probability if action else ask_number(f"ENTER NEW {_ACTION_ITEMS[_PROBABILITY]}:")
    mean = action.law.mean if action else ask_number(f"ENTER NEW {_ACTION_ITEMS[_MEAN]}:")
    if form != LOGNORMAL:
        return {"probability": probability, "time": {"exponential": {"mean": mean}}}
    if action and action.variance is not None:
        return action.model_dump()
    variance = action.law.variance if action else ask_number(f"ENTER NEW {_ACTION_ITEMS[_VARIANCE]}:")
    return {"probability": probability, "mean": mean, "variance": variance}
