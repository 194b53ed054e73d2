"""SIM3's output FORMATs (Gray 1978, appendix B), without its error stops.

The scan collapses runs of blanks, so their lengths come from the Hollerith counts.
"""

from rmtools.fortran.statements import added, different, illegible, matched

_LOST = "The statement is lost. It prints the values of its WRITE, in words taken from the description."

# The cards.
TITLE = added("1X, A/")
TIMES_CARD = matched("MIKE 2001", "1X, A4, 5X, I4, 2X, I3, 1X, 3E10.3, 22X, A8")
NUMBERS_CARD = matched("MIKE 2002", "1X, A4, 6X, 15I4, 1X, A4, I4")
WORDS_CARD = matched("MIKE 2003", "1X, A4, A72, A3")
MISSIONS = matched("MIKE 2004", "'1', 5X, I8, 1X, 'MISSIONS WILL BE RUN THRU', I4, 1X, 'PHASES.'")
TAPE = matched("MIKE 999", "' LU. ', I5, 1X, 'INPUT TO NEXT PHASE'")

# Each mission's messages.
NEXT_EVENTS = different(
    "MIKE 52",
    "1X, F10.4/(I9, F10.4)",
    "Each equipment's number takes the place of a packed word in octal. The table follows each event, "
    "where the original's came before it.",
)
PACKED_WORDS = different("MIKE 53", "", "It dumps packed words of the original's memory, and is not printed.")
EVENT = matched("MIKE 90", "I20, F10.3, 5X, 'MISSION', I10")
ABORT = illegible(
    "MIKE 220",
    "' PHASE', I5, ' MISSION', I9, ' ABORTED AT', F12.4, ' BECAUSE ', A8, ' EXCEEDED T', I1, '=', F10.4",
    _LOST,
)
DOWN_AT_PHASE_END = illegible(
    "MIKE 225", "' SYSTEM IS DOWN AT THE END OF PHASE', I5, ' AFTER', F10.4, ' HRS IN MISSION', I9", _LOST
)
OUTAGE = illegible(
    "MIKE 226",
    "' PHASE', I5, ' SYSTEM DOWN AT', F12.4, ' UNTIL', F12.4, ' FOR', F10.4, ' HRS IN MISSION', I9",
    _LOST,
)
DOWNTIME = matched(
    "MIKE 402",
    "1X, 'PHASE', I5, 1X, 'TOTAL SYS DOWNTIME IN MISSION', I5, 1X, 'WAS', E14.4, ' HRS'/"
    "10X, 'SYS DOWNS .GT.', F6.0, ' HRS WAS', F10.4, ' HRS'",
)
EQUIPMENT_DOWN = different(
    "MIKE 515",
    "17X, 'EQUIPMENT', I5, ' DOWN IT WILL COME UP AT', F10.4",
    "As scanned, all but the first equipment are printed even with abort messages off. Here none is.",
)
STATES_HEADING = illegible(
    "PPROG 10",
    "1X, 'PHASE ENDS AT', F12.3/40X, 'TABLE OF EQUIPMENT STATES AND TIME OF NEXT EVENT'/"
    "'  NO', 9X, I1, 9(12X, I1)/",
    "The title is counted as 50 characters, and the scan does not show where two more blanks go.",
)
STATES = different(
    "PPROG 11",
    "1X, I4, 10(2X, F10.2)",
    "A number that no equipment has is left blank, where the original printed asterisks.",
)
NOT_IN_DIAGRAM = matched("PPROG 12", "1X, 10(12X, A1)")
MESSAGES_CUT = added("'0TOO MUCH OPTIONAL OUTPUT: IT STOPS IN MISSION', I10")

# Each phase's summary, and the mission's.
ENTERED = illegible("MIKE 227", "'0', I6, ' MISSIONS ENTERED PHASE', I5", _LOST)
FAILURES = matched("MIKE 820", "1X, 'EQUIPMENT NO.  ', I4, 5X, 'TOTAL FAILURES= ', I4")
FAILURES_TOTAL = matched("MIKE 821", "41X, '----'/41X, I4")
LIMITS = matched(
    "MIKE 228",
    "1X, A8, 4X, 'T1=', F10.4, 4X, 'T2=', F10.4, 4X, 'T3=', F10.4, "
    "4X, 'ABORT2=', I6, 4X, 'ABORT3=', I6, 4X, 'TOTABORT=', I6, 4X, 'TOTDOWN=', I6",
)
_SUMMARY = ("MIKE, end of a phase", "The statements are lost. The lines give what the description lists.")
ABORTED = illegible(_SUMMARY[0], "'0', I6, ' MISSIONS ABORTED IN PHASE', I5", _SUMMARY[1])
PHASE_RELIABILITY = illegible(_SUMMARY[0], "' RELIABILITY FOR PHASE', I5, '= ', F8.5", _SUMMARY[1])
RELIABILITY_SO_FAR = illegible(
    _SUMMARY[0], "' RELIABILITY FROM THE START OF THE MISSION= ', F8.5", _SUMMARY[1]
)
RELIABILITY = matched(
    "MIKE 895", "1X, 'TOTAL RELIABILITY FOR COMPLETE MISSION= ', F8.5, 'AT THE END OF ', I4, '   PHASES'"
)

# The original could not give availability.
ESTIMATES_HEADING = added("'0ESTIMATES, WITH THEIR 95 PERCENT LIMITS'/'0  PHASE', 3(4X, A29)")
ESTIMATES = added("1X, A7, 3(3X, F9.6, ' (', F8.6, ',', F9.6, ')')")
