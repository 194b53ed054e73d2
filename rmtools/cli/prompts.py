"""Numbered menus and questions. A bad answer is asked for again; the end of input raises EOFError."""

import math
import sys
from collections.abc import Callable, Mapping

from rmtools.cli import terminal
from rmtools.files.errors import InputError, printable, quoted


def say(text: str) -> None:
    """Print the text as whole lines."""
    terminal.write("".join(f"{printable(line)}\n" for line in text.split("\n")))


def ask(question: str) -> str:
    """Return the line that is typed in answer."""
    terminal.write(f"\n{printable(question)} ")
    line = sys.stdin.buffer.readline().decode(errors="replace")
    if not (line and sys.stdin.isatty()):
        # No terminal has echoed the end of the line.
        say(line.strip())
    if not line:
        raise EOFError
    return line.strip()


def ask_file(usual: str) -> str:
    """Return the file name that is typed, or the usual one if none is."""
    return ask(f"ENTER FILE NAME [{usual}]:") or usual


def ask_number(question: str) -> float:
    """Ask until the answer is a finite number, and return it."""
    while True:
        answer = ask(question)
        try:
            if math.isfinite(number := float(answer)):
                return number
        except ValueError:
            pass
        terminal.say(f"found {quoted(answer)}, expected a number", "error", "red")


def choose(question: str, choices: range) -> int:
    """Ask until the answer is one of the choices, and return it."""
    while (answer := ask(question)) not in map(str, choices):
        terminal.say(f"found {quoted(answer)}, expected {choices[0]} to {choices[-1]}", "error", "red")
    return int(answer)


def agrees(question: str) -> bool:
    """Ask for 1 or 0, and return whether the answer is 1."""
    return bool(choose(f"{question} (1=YES, 0=NO)", range(2)))


def show_item(number: int, title: str, value: str) -> None:
    """Print a numbered item of data with its value."""
    say(f"{number:2}.  {title + ':':<36}{value}")


def choose_item(count: int) -> int:
    """Return the number of the item that is to be changed."""
    return choose("ENTER NUMBER OF ITEM TO CHANGE:", range(1, count + 1))


def menu(title: str, choices: Mapping[str, Callable[[], None]], leave: str) -> None:
    """Offer the choices until the last, `leave`, is taken. A choice that fails is reported."""
    while True:
        say(f"\n*** {title} ***\n")
        for number, choice in enumerate([*choices, leave], 1):
            say(f"{number:2}.  {choice}")
        number = choose("ENTER SELECTION NUMBER:", range(1, len(choices) + 2))
        if number > len(choices):
            return
        try:
            list(choices.values())[number - 1]()
        except InputError as error:
            terminal.show(error.problems)
