"""TIGER's output FORMATs (Sullivan 1984, appendix D), without its error stops and debugging prints.

The scan collapses runs of blanks, so their lengths come from the Hollerith counts.
"""

from rmtools.fortran.statements import added, different, illegible, matched

_LOST = "The statement is lost, so the wording and the columns are ours."
_RESTORED = "Commented out in 1984. It is printed under its switch, as the description of the cards says."
_COMMENTED_OUT = "Commented out in 1984, and not printed."
_BY_PHASE = f"{_COMMENTED_OUT} Under corrected rules the figures by phase are a table."

# The input.
TITLE = illegible("MAIN, title", "'1', 3X, A", _LOST)
STATISTICS = matched("MAIN 130", "1X, 2I6, 2X, F4.2, 2X, F5.2, 2X, I6, 2X, I4")
SEED = different("MAIN 170", "", _COMMENTED_OUT)
SCENARIO = illegible("MAIN 243", "2X, 'DAYS', I5, '  AIRCRAFT', I5, '  FLIGHT HOURS', I7", _LOST)
WAR_FACTORS = illegible(
    "MAIN 244", "2X, 'BCM RATE CHANGE ', F5.1, '  REPAIR RATE CHANGE ', F5.1", "Its first words are lost."
)
DAY_HEADING = matched("MAIN 270", "'1', 10X, 'PHASE SEQUENCE  TYPE  DURATION  CUM TIME'")
DAY_STEP = illegible(
    "MAIN 280",
    "19X, I4, 2X, I4, 2X, F8.2, 2X, F8.2",
    "The columns are legible, but not whether one phase was printed or all. The first day's are.",
)
REPAIR_OPTIONS = illegible("PACK, repair options", "/1X, 'REPAIR OPTIONS', A", _LOST)
REPAIR_POLICY = illegible(
    "PACK, repair policy",
    "1X, 'REPAIR POLICY', F6.2, '  ALLOWABLE DOWNTIME', F10.2, '  MULTIPLIERS', 2F6.2",
    _LOST,
)
TYPE_HEADING = matched(
    "PACK 170", "//' TYPE  NAME', 18X, 'MTBF', 5X, 'MTTR', 7X, 'DC', 8X, 'ADT1', 4X, 'ADT2'"
)
TYPE = matched("PACK 300", "I4, 2X, A16, 2X, F10.1, F10.2, F10.3, 2F8.1")
PHASE_DUTY = matched("PACK 460", "14X, 'VARY DUTY CYCLE ', 4F10.3")
PHASE_MTTR = matched("PACK 470", "14X, 'VARIABLE MTTR   ', 4F10.3")
EQUIPMENT_HEADING = matched("PACK 500", "/1X, 'TYPE  EQUIPMENT'")
EQUIPMENT = matched("PACK 10", "20I4")
SPARES_HEADING = illegible(
    "PACK 660",
    "/1X, 'SPARES TYPE', 6X, 'SHIP', 4X, 'TENDER', 6X, 'BASE', 12X, 'FACTOR'",
    "The columns are legible, but not which of its two WRITEs was in use. It is printed with its table.",
)
UNLIMITED_SPARES = matched("PACK 700", "1X, 'ALL EQUIPMENT TYPES HAVE UNLIMITED SPARES'")
SPARES = matched("PACK 750", "5X, I4, 2X, 3I10, 13X, F6.2")
PHASE_TYPES = matched(
    "PACK 770", "'1', 3X, 'THE MISSION WILL BE RUN WITH', I4, ' PHASE TYPES IN VARIABLE SEQUENCE.'"
)
SUBSYSTEM = matched("PACK 800", "1X, A4, 3I4, F10.2")
SYSTEM = matched("PACK 810", "/1X, A4, 3I4, F10.2")
GROUP = matched("PACK 920", "1X, I3, 8I4")
RULE = matched("PACK 980", "30X, 10I4")
FIRST_AIRCRAFT = added("4X, 'THESE ARE THE GROUPS OF THE FIRST OF', I4, ' AIRCRAFT,', I4, ' NEEDED.'")

# The stock.
POLICY_CODE = matched("SPARES 999", "2X, 'XFLAG:', F4.1")
ASO_USED = matched("SPARES 9", "1X, 'SPARES BEING COMPUTED USING ASO'")
RIMAIR_USED = matched("SPARES 11", "1X, 'SPARES BEING COMPUTED USING RIMAIR'")
ASO_BANNER = matched("ASPARE 1", "/1X, 'SPARES WILL BE DETERMINED USING ASOINST POLICY'")
ASO_DEMAND = matched("ASPARE 991", "2X, 'QTRDEM', F9.4, 2X, I5, 1X, I2, 2X, I2, 2X, F9.4")
ASO_DONE = different("ASPARE 101", "", _COMMENTED_OUT)
ENTERED_COST = matched("MAIN 331", "2X, 'TOTAL COST OF ACIM INVENTORY = ', F13.0")
POLICY_COST = illegible(
    "ASPARE 191",
    "2X, 'TOTAL COST OF ', A, ' INVENTORY = ', F13.0",
    "It is lost, with all that RIMAIR printed. A policy's cost takes the form and the place of MAIN 331.",
)
WAR = matched("MAIN 326", "2X, 'WAR-TIME SCENARIO, NO AT-SEA RESUPPLY.'")
WAR_PIPELINE = matched("MAIN 327", "2X, 'SRT', F9.2, ' BCM', F7.4, ' REP', F7.3")

# The print switches' messages.
MISSION = different("MAIN 370", "1X, 'START OF MISSION', I5, '********************'", _RESTORED)
NEXT_EVENT = matched("RUN 420", "1X, I5, 1X, I5, 5X, F22.4")
CLOCK = matched("RUN 430", "1X, F12.4")
EVENT = matched("RUN 460", "10X, 'EQUIP', I5, F12.4, 5X, 'MISSION', I10")
OUTAGE = different(
    "RUN 920",
    "' DURING PHASE', I6, ' SYSTEM WENT DOWN AT', F14.4, ' DOWNTIME IS ', F14.4, 3X, 'MISSION', I6",
    _RESTORED,
)
_ABORT = (
    "1X, 'IN PHASE ', I2, 1X, 'SEQ', I3, 4X, 'MISSION', I6, 4X, 'ABORTED AT TIME', F10.4, '  BECAUSE ', A4, "
    "'  EXCEEDED {} ALLOWABLE DOWNTIME', 2X, F10.3, ' HRS.'"
)
PHASE_ABORT = different("RUN 1009", _ABORT.format("PHASE"), _RESTORED)
MISSION_ABORT = different("RUN 1010", _ABORT.format("MISSION"), _RESTORED)
PART_DOWN = different("RUN 1100", "17X, 'EQUIPMENT', I5, ' DOWN IT WILL COME UP AT', F16.4", _RESTORED)
PART_STAYS_DOWN = added("17X, 'EQUIPMENT', I5, ' DOWN FOR THE REST OF THE MISSION'")
DOWN_AT_PHASE_END = different(
    "RUN 1200", "1X, 'SYSTEM DOWN AT END OF PHASE', I6, ' FOR DURATION', F10.4, 6X, 'MISSION', I6", _RESTORED
)
PHASE_DOWNTIME = different("RUN 1320", "", _COMMENTED_OUT)
PHASE_START_AVAILABILITY = different("RUN 1430", "", _BY_PHASE)
PHASE_RELIABILITY = different("RUN 1450", "", _BY_PHASE)
PHASE_READINESS = different("RUN 1540", "", _BY_PHASE)
PHASE_AVAILABILITY = different("RUN 1550", "", _BY_PHASE)
PHASE_END_AVAILABILITY = different("RUN 1560", "", _BY_PHASE)
GROUP_STATE = different("STATUS 120", "1X, 'KK=', I5, ' ETIME=', F10.5", _RESTORED)
SYSTEM_STATE = illegible("STATUS, system", "1X, 'STATUS AT', F12.4, 3X, A", _LOST)
MESSAGES_CUT = added("/1X, 'LATER MESSAGES ARE NOT PRINTED.'")

# The statistics.
GRAND_TOTAL = different(
    "MAIN 560",
    "/1X, 'A GRAND TOTAL OF', I6, ' MISSIONS HAVE BEEN RUN.'",
    "The original printed the statistics that follow only if it ran the most missions allowed. "
    "They are printed however the run ends.",
)
RELIABILITY = matched("MAIN 600", "1X, 'THE RELIABILITY IS      ', F8.4")
RELIABILITY_LIMIT = matched("MAIN 640", "1X, 'THE LOWER CONF LIMIT IS ', F8.4")
REQUIREMENT = matched("MAIN 650", "1X, 'THE SPEC REQUIREMENT IS ', F8.4")
READINESS = illegible("MAIN 660", "1X, 'THE READINESS IS        ', F8.4", _LOST)
AVAILABILITY = matched("MAIN 670", "1X, 'THE AVERAGE AVAILABILITY IS ', F8.4")
INSTANT_AVAILABILITY = matched("MAIN 680", "1X, 'THE INSTANT AVAILABILITY IS ', F8.4")
MEAN_LIFE = matched("MAIN 720", "1X, 'THE MEAN TIME BETWEEN MISSION FAILURES IS', F20.1")
MEAN_LIFE_LIMIT = matched("MAIN 730", "1X, 'THE LCL,90, MTBMF IS    ', F20.1")
LIFE_VARIANCE = matched("MAIN 740", "1X, 'THE MTBMF VARIANCE IS      ', F20.1")
FLOWN_DOWN = matched("MAIN 795", "2X, 'AVERAGE HOURS FLOWN IN DOWN STATUS', F9.1")
ALL_UP = matched("MAIN 796", "1X, 'PROBABILITY OF ALL A/C IN AN UP STATUS', F6.4")
ENOUGH_UP = added("1X, 'PROBABILITY OF ', A, ' OR MORE A/C IN AN UP STATUS', F8.4")
MEAN_UP_TIME = matched("MAIN 810", "/1X, 'THE SYSTEM MUT IS ', F20.1")
MEAN_DOWN_TIME = matched("MAIN 820", "1X, 'THE SYSTEM MDT IS ', F20.3")
ANOTHER_SET = matched(
    "MAIN 860",
    "1X, 'ANOTHER SET OF', ' 50', 'MISSIONS WILL BE RUN', ' TO OBTAIN REQUIRED STATISTICAL CONFIDENCE.'",
)
OPTIMUM_RUN = matched("MAIN 880", "1X, 'SIMULATION COMPLETE-OPTIMUM NUMBER MISSIONS WERE RUN'")
FAILS = matched("MAIN 900", "1X, 'WEAPON SYSTEM FAILS REQUIREMENTS.'")
MOST_RUN = matched("MAIN 940", "1X, 'SIM COMPLETE-PREDEFINED MAX NUMBER MISSIONS WERE RUN'")
COMPLETE = matched("MAIN 980", "2X, 'SIMULATION COMPLETE - '")
MEETS = matched("MAIN 1000", "1X, 'WEAPON SYSTEM MEETS REQUIREMENTS.'")

# The page for a fleet, which cards cannot describe.
AIRCRAFT_HEADING = added(
    "'1', 3X, 'AIRCRAFT  AVAILABILITY  IN FLIGHT  FLIGHT HOURS', 8X, 'AT LEAST THIS MANY UP'"
)
AIRCRAFT = added("4X, I8, F14.4, F11.4, F14.1, F29.4")
SUPPLY_HEADING = added("/4X, 'NAME', 14X, 'FILL RATE  BACKORDERS  STOCK-OUT HRS  DOWN WAITING  DOWN FITTING'")
SUPPLY = added("4X, A16, F11.4, F12.4, F15.2, 2F14.2")

# The optional tables.
FAILURES_HEADING = matched(
    "MAIN 1060",
    "'1', 4X, 'EQUIP FAILURES AND CORRECTIVE MAINTENANCE(CM) SUMMARY'/"
    "8X, 'EQUIP. NO.  TYPE NO.  TOTAL EQUIP.  AVG. NO. FAILURES  AVG. CM MANHOURS'/"
    "32X, 'FAILURES', 7X, 'PER MISSION', 5X, 'PER MISSION'/",
)
FAILURES = illegible(
    "MAIN 1080",
    "10X, I4, 6X, I4, 6X, I10, 6X, F10.3, 6X, F10.3",
    "Its third field is lost, and is taken from the line of totals.",
)
FAILURES_TOTAL = matched(
    "MAIN 1100", "31X, '----------', 6X, '----------', 6X, '----------'/31X, I10, 6X, F10.3, 6X, F10.3"
)
SPARES_USED_TITLE = matched("MAIN 1120", "'1', 3X, 'AVERAGE NUMBER OF SPARES USED PER MISSION'")
ECHELONS_HEADING = illegible(
    "MAIN 1130",
    "/4X, 'SPARES', 7X, 'SHIP', 18X, 'TENDER', 16X, 'BASE'",
    "Its start is lost. The word SPARES is supplied, which puts the legible rest over its columns.",
)
SPARES_USED_HEADING = matched("MAIN 1140", "8X, 'TYPE', 4X, 3('STOCK', 3X, 'USED', 10X)")
SPARES_USED = matched("MAIN 1160", "8X, I4, 4X, 3(I5, F7.2, 10X)")
CRITICAL_TITLE = matched("APPLE 800", "'1', 2X, A//")
UNAVAILABILITY_TITLE = matched(
    "APPLE 810", "32X, 'CRITICAL EQUIPMENTS'//32X, 'UNAVAILABILITY AND'/27X, 'PERCENT OF UNAVAILABILITY'//"
)
UNAVAILABILITY_HEADING = matched(
    "APPLE 820", "24X, 'NAME', 17X, 'NUM HRS', 11X, 'UNAVA', 2X, 'PERCENT', 6X, 'EQU TYPE', 5X, 'EQU NUM'/"
)
UNAVAILABILITY = matched("APPLE 870", "20X, A16, F20.4, 4X, F8.4, F8.2, 8X, I4, 10X, I4")
UNRELIABILITY_TITLE = matched(
    "APPLE 910", "32X, 'CRITICAL EQUIPMENTS'//32X, 'UNRELIABILITY AND'/27X, 'PERCENT OF MISSION FAILURES'//"
)
UNRELIABILITY_HEADING = matched(
    "APPLE 920",
    "12X, 'DESCRIPTION', 8X, 'NO.', 6X, 'UNREL ', 3X, 'PERCENT', 2X, 'EQUIP   EQUIP'/"
    "28X, 'FAILURES', 22X, 'TYPE   NO.'",
)
UNRELIABILITY = matched("APPLE 990", "9X, A16, 3X, F6.1, 5X, F6.4, 3X, F6.2, 4X, I4, 3X, I4")
TOTAL_MISSIONS = matched("APPLE 1020", "//9X, 'TOTAL NO. MISSIONS=', I4")
TOTAL_ABORTS = matched("APPLE 1030", "9X, 'TOTAL NO. MISSION FAILURES=', I4")
