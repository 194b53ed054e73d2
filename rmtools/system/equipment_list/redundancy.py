"""Redundancy as equipment lists write it: `2oo3`, `3 x 50%`, `N+1`, or columns of duty and standby units."""

import re
from collections.abc import Iterator

from rmtools.files.errors import Problem
from rmtools.files.tables.form import Entries

_OUT_OF = re.compile(r"([0-9]{1,6}) ?(?:oo|/|of|out of|-out-of-|-of-|v|aus|sur) ?([0-9]{1,6})d?")
_SHARES = re.compile(r"([0-9]{1,6}) ?[x\N{MULTIPLICATION SIGN}*] ?([1-9][0-9]{0,2}(?:\.[0-9]+)?) ?%")
_EXTRA = re.compile(
    r"([0-9]{1,6}) ?(?:d|w|duty|working)? ?(?:\+|(?<=[a-z ])[/,]) ?([0-9]{1,6}) ?(?:s|standby|spare)?"
)
_BEYOND_NEED = re.compile(r"n ?\+ ?([0-9]{1,6})")


def arrangement(text: str) -> dict[str, int]:
    """Return what a cell such as `2oo3` or `N+1` says of `count`, `required`, `standby` and `trains`."""
    text = text.casefold().replace("stand-by", "standby")
    if parts := _OUT_OF.fullmatch(text):
        return {"required": int(parts[1]), "count": int(parts[2])}
    if parts := _SHARES.fullmatch(text):
        # Three units of 33% make the whole.
        return {"required": -int(-98.5 // float(parts[2])), "count": int(parts[1])}
    if parts := _EXTRA.fullmatch(text):
        return {"required": int(parts[1]), "count": int(parts[1]) + int(parts[2])}
    if parts := _BEYOND_NEED.fullmatch(text):
        return {"standby": int(parts[1])}
    if re.fullmatch("duty ?[/+] ?standby", text):
        return {"required": 1, "standby": 1}
    if text == "2n":
        return {"trains": 2}
    if text in ("n", "no", "series", "simplex", "single", "duty"):
        return {}
    raise ValueError("expected an arrangement such as 2oo3, 2 of 3, 3 x 50%, 2+1 or N+1")


def settle_counts(components: Entries) -> Iterator[Problem]:
    """Turn each component's `standby` and `trains` into its `count` and `required`."""
    waiting = []
    for name, keys in components.items():
        standby, trains = keys.pop("standby", None), keys.pop("trains", None)
        if trains:
            if keys.setdefault("count", trains) % trains:
                yield components.problem(name, f"2N needs an even quantity, and this is {keys['count']}")
                continue
            standby = keys["count"] // trains
        if standby is None:
            continue
        waiting += [name] * bool(standby)
        count = keys.setdefault("count", keys.get("required", 1) + standby)
        required = keys.setdefault("required", count - standby)
        if required + standby != count or required < 1:
            message = f"{count} in all cannot be {max(required, 1)} required and {standby} on standby"
            yield components.problem(name, message)
    yield from components.noting(
        waiting, "the spare units of these are taken to run, and so to fail as often"
    )
