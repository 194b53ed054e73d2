"""What a POSIX shell and system do for a command, and Windows leaves to it."""

import errno
import glob
import os
from collections.abc import Iterable


def expand_wildcards(words: Iterable[str]) -> list[str]:
    """Return the words with `~/`, `*` and `?` expanded. One that matches no file, as a formula, stays."""
    expanded = []
    for word in words:
        path = os.path.expanduser(word) if word.startswith(("~/", "~\\")) else word  # noqa: PTH111
        # On Windows a bracket is an ordinary part of a name.
        pattern = path.replace("[", "[[]")
        matches = glob.glob(pattern, recursive=True) if "*" in word or "?" in word else []  # noqa: PTH207
        expanded += sorted(matches, key=str.casefold) or [path]
    return expanded


def is_closed_pipe(error: OSError) -> bool:
    """Tell whether a write failed because its reader has gone, which Windows calls an invalid argument."""
    return error.errno == errno.EPIPE or (os.name == "nt" and error.errno == errno.EINVAL)
