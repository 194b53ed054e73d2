"""The output FORMATs of the launcher model's FORTRAN (Gjerstad and Oyler 1984, appendix B)."""

from rmtools.fortran.statements import different, matched

EVENTS_HEADING = matched(
    "INTLC 100",
    "1X, 1X, 'TNOW', 3X, 'AVAIL', 3X, '# OBS', 2X, 'TOTAL', 3X, 'TNOW', "
    "3X, '# GEN', 1X, 'GENTIM', 1X, '#OBS', ' TOTAL'",
)
RUN_CODE = matched("INTLC 110", "1X, 2X, 2F5.4")
CHECK = matched("AVAIL 200", "1X, F5.0, 2X, F5.3, 2X, F3.0, 2X, F7.3")
COMPLETION = different(
    "GENRPT 300",
    "1X, 21X, F5.1, 1X, F3.0, 1X, F6.0, 2X, F3.0, 1X, F5.1, 2X, I3, 1X, F6.1",
    "The published sample starts with the failed missiles left on the launcher, which the listed WRITE "
    "lacks. They are printed in its leading blanks, and every listed field keeps its columns.",
)
AVERAGES_HEADING = matched("AVGPRT 200", "1X, '# OBS', 1X, ' RUN CODE', 1X, 'AVGEN', 1X, 'AVAVL'")
AVERAGES = matched("AVGPRT 300", "2X, F4.3, 1X, 2F5.4, 1X, F5.2, 1X, F5.4")
