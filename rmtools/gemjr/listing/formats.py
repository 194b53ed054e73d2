"""The layout of each line of GEMJR's listing. All its output came from the subroutine FAT."""

from rmtools.fortran.statements import added, matched

STAGE = matched("FAT 1", "'1', 20X, 'OUTPUT UP TO STAGE', I3")
LAST_STAGE = matched("FAT 2", "'0', 15X, 'THIS IS THE LAST STAGE.'")
MATRIX = matched(
    "FAT 3",
    "'0', 9X, 'A STOCHASTIC MATRIX WAS USED IN STAGE', I3 / "
    "10X, 'STEP SIZE =', F5.2, ' IN ITERATION PROCEDURE'",
)
WHOLE_SYSTEM = matched(
    "FAT 4", "11X, 'THE OUTPUT AT PHASE', I3 / 11X, 'REPRESENTS THE RESULTS FOR THE ENTIRE CONFIGURATION'"
)
PHASE = matched("FAT 5", "'0', 20X, 'PHASE', I2, ' OUTPUT'")
_SERIES = "F8.5 / 21X, 'NUMBER OF TERMS IN INFINITE SERIES =', I3 / 21X, 'TRUNCATION ERROR =', E14.6"
RELIABILITY = matched("FAT 6", f"'0', 20X, 'RELIABILITY =', {_SERIES}")
AVAILABILITY = matched("FAT 8", f"'0', 20X, 'AVAILABILITY=', {_SERIES}")
WITHOUT_MATRIX = matched("FAT 9", "'0', 20X, 'RELIABILITY =', F8.5 / 21X, 'AVAILABILITY =', F8.5")

MATRIX_WITH_ODD_STEP = added(MATRIX.text.replace("F5.2", "E10.3"))
INTERVAL = added("'0', 20X, 'INTERVAL RELIABILITY =', F8.5")
