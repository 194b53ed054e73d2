"""RTDM's output FORMATs (Dietz 1985, appendices B and D), without its error messages and its menus.

The scan collapses runs of blanks inside quotes, so captions are padded to bring their figures into line.
"""

from rmtools.fortran.statements import added, different, illegible, matched

# The input.
TITLE = added("1X, A/")
INPUT_HEADING = matched("INITOUT 30", "1X, '*** INITIAL DATA ***'//")
STEP = matched("INITOUT 40", "1X, 'PDF/CDF REPAIR TIME INCREMENT: ', F5.2")
LONGEST_REPAIR = matched("INITOUT 50", "1X, 'PDF/CDF MAXIMUM REPAIR TIME:   ', F5.2/")
MSBF_SCALE = matched("INITOUT 60", "1X, 'RELIABILITY SCALING FACTOR:    ', F5.2/")
OTHER_SCALE = added("1X, A31, F5.2/")
SUBSYSTEMS = matched("INITOUT 70", "1X, 'TOTAL NUMBER OF SUBSYSTEMS:    ', I5/")
ACTION_TITLES = matched("INITOUT 80", "1X, A, 23X, 3A34/")
UPPER_HEADING = matched("INITOUT 90", "1X, A, 2X, '  SUBSYS', 2X, 'SUBSYS', 3(2X, 4(2X, A6))")
LOWER_HEADING = matched("INITOUT 100", "1X, A, 2X, '    MSBF', 2X, '   REL', 3(2X, 4(2X, A6))/")
SUBSYSTEM = matched("INITOUT 110", "1X, A, 1X, F9.3, 2X, F6.3, 3(7X, A3, 3(2X, F6.3))")
OPERATIONS_HEADING = matched("INITOUT 130", "//1X, 'AVAILABILITY/SORTIE GENERATION PARAMETERS'/")
AIRCRAFT = matched("INITOUT 140", "1X, 'AIRCRAFT FORCE SIZE:            ', I6")
# The last two fields are for a time that varies, which the original's could not.
SORTIE_TIME = matched("INITOUT 150", "1X, 'AIRCRAFT SORTIE TIME:           ', F6.2, A, F7.3")
TURN_TIME = matched("INITOUT 160", "1X, 'AIRCRAFT TURN TIME:             ', F6.2, A, F7.3")
LAUNCH_WINDOW = matched("INITOUT 170", "1X, 'SORTIE LAUNCH WINDOW:           ', F6.2")
ATTRITION = added("1X, 'ATTRITION PER SORTIE:           ', F6.4")
LAUNCHES = matched("INITOUT 180", "1X, 'MAXIMUM LAUNCHES PER PERIOD TI: ', F6.2/")
PRINT_STEP = matched("INITOUT 190", "1X, 'AVAIL/SORT GEN TIME INCREMENT:  ', F6.2")
HORIZON = different(
    "INITOUT 200",
    "1X, 'AVAIL/SORT GEN MAXIMUM TIME:    ', F6.2",
    "Version 2's three blank lines before the page eject are left out, as is the one that ends its listing. "
    "Neither shows on paper.",
)

# The analytical distribution, and the printer plots.
ANALYTICAL_HEADING = matched("CALCOUT 10", "'1', '*** ANALYTICAL RESULTS ***'//")
RELIABILITY = matched("CALCOUT 20", "1X, 'AIRCRAFT RELIABILITY:                   ', F7.4")
MSBF = matched("CALCOUT 30", "1X, 'AIRCRAFT MEAN SORTIES BETWEEN FAILURES: ', F7.4/")
REPAIRS = added("1X, 'SIMULTANEOUS FAILURES, ', A, ' REPAIRS'")
MEAN = matched("CALCOUT 40", "1X, 'SINGLE FAILURE MEAN REPAIR TIME:        ', F7.4")
VARIANCE = matched("CALCOUT 50", "1X, 'SINGLE FAILURE VARIANCE OF REPAIR TIME: ', F7.4//")
EXACT_MOMENTS = added(
    "1X, 'EXACT MEAN REPAIR TIME:', T42, F7.4/1X, 'EXACT VARIANCE OF REPAIR TIME:', T42, F7.4/"
)
SHARES_REPAIRED = added("1X, 'PROPORTION REPAIRED:', 8F9.2")
QUANTILES = added("1X, 'WITHIN TIME:        ', 8F9.4/")
BLANK = added("1X")
PLOT_HEADING = illegible(
    "CALCOUT 60",
    "1X, A, ' TIME'",
    "Version 1's seems to have one blank before TIME, where the others have two.",
)
TICKS = matched("CALCOUT 70", "1X, T25, 20('+', 4X), '+'")
PLOT_LINE = matched("CALCOUT 90", "1X, 2(F6.4, 2X), F5.2, T25, '+', A100")
AXIS = matched("CALCOUT 110", "1X, T24, 11(F3.1, 7X)//")
ADJUSTED_TICKS = matched("CALCOUT 70", "1X, T32, 20('+', 4X), '+'")
ADJUSTED_PLOT_LINE = matched("CALCOUT 90", "1X, 3(F6.4, 2X), F5.2, T32, '+', A100")
ADJUSTED_AXIS = matched("CALCOUT 110", "1X, T31, 11(F3.1, 7X)//")

# Version 1's simulation. SPLITOUT's plot has the statements of CALCOUT's.
SIMULATION_HEADING = matched("SIMOUT 10", "'1', '*** SIMULATION RESULTS ***'//")
FAILURES_TITLE = matched("SIMOUT 20", "1X, 'SUBSYSTEM FAILURES'/")
FAILURES_HEADING = matched("SIMOUT 30", "1X, 'NUMBER FAILURES    NUMBER AIRCRAFT'/")
FAILURES = matched("SIMOUT 40", "1X, 7X, I1, 15X, I6")
MOST_FAILURES = matched("SIMOUT 60", "1X, 7X, I1, '+', 14X, I6/")
FAILED_AIRCRAFT = matched("SIMOUT 70", "1X, 'TOTAL NUMBER OF AIRCRAFT ARRIVING WITH FAILURES:  ', I7")
ALL_AIRCRAFT = matched("SIMOUT 80", "1X, 'TOTAL NUMBER OF AIRCRAFT:                         ', I7//")
SINGLE_RELIABILITY = matched("SIMOUT 90", "1X, 'AIRCRAFT SINGLE FAILURE RELIABILITY:   ', F6.4")
MULTIPLE_RELIABILITY = matched("SIMOUT 100", "1X, 'AIRCRAFT MULTIPLE FAILURE RELIABILITY: ', F6.4")
SAMPLE_HEADING = matched("SIMULATE 50 and 60", "'1', A, ' FAILURE REPAIR TIME RESULTS'//")
SAMPLE_MEAN = matched("SPLITOUT 10", "1X, 'AIRCRAFT MEAN REPAIR TIME:        ', F7.4")
INTERVAL = matched("SPLITOUT 20", "'+', 50X, F4.2, ' CONFIDENCE INTERVAL: (', F7.4, ',', F7.4, ')'")
SAMPLE_VARIANCE = matched("SPLITOUT 30", "1X, 'AIRCRAFT VARIANCE OF REPAIR TIME: ', F7.4")
SAMPLE_PLOT_HEADING = matched("SPLITOUT 40", "//1X, A, ' TIME'")
COMPARISON_HEADING = matched(
    "COMPOUT 10", "'1', '*** COMPARISON -- ', A, ' ANALYTICAL VS MULTIPLE FAILURE SIMULATION ***'//"
)
CDF_TITLE = matched("COMPOUT 20", "1X, 'PROPORTION (CDF) COMPARISON'/")
CDF_UPPER_HEADING = matched(
    "COMPOUT 30", "1X, 'REPAIR', 2X, '  ANAL', 2X, 'SIMULATION PROPORTION', 4X, 'DIFFERENCE'"
)
CDF_LOWER_HEADING = matched(
    "COMPOUT 40", "1X, '  TIME', 2X, '  PROP', 2X, 2('(', F4.2, ' CONF LIMITS)', 7X)/"
)
CDF_POINT = matched("COMPOUT 50", "1X, 2(F6.4, 2X), 2(F6.4, ' (', F6.4, ',', F6.4, ')', 2X)")
MEAN_DIFFERENCE = matched("COMPOUT 70", "//1X, 'AVERAGE CDF DIFFERENCE: ', F6.4/")
LARGEST_DIFFERENCE = matched("COMPOUT 80", "1X, 'MAXIMUM CDF DIFFERENCE: ', F7.5, ' AT TIME ', F6.4//")
TIME_TITLE = matched("COMPOUT 90", "1X, 'TIME COMPARISON'/")
_NO_TIME = "The time is printed as 0, so that the same input gives the same bytes."
ANALYTICAL_TIME = different("COMPOUT 100", "1X, 'ANALYTICAL CPU TIME USED: ', F9.3", _NO_TIME)
SIMULATION_TIME = different("COMPOUT 110", "1X, 'SIMULATION CPU TIME USED: ', F9.3", _NO_TIME)

# Availability and sortie generation.
ANALYTICAL_FLOW = matched(
    "RTDM1 10", "'1', '*** ANALYTICAL AVAILABILITY AND SORTIE GENERATION RESULTS ***'//"
)
SIMULATED_FLOW = matched("RTDM1 20", "'1', '*** SIMULATION AVAILABILITY AND SORTIE GENERATION RESULTS ***'//")
TERMINATION = matched("RTDM1 30", "'1', '*** NORMAL PROGRAM TERMINATION ***'")
FLOW = matched("TRANSOUT 5", "'1', '**** AVAILABILITY AND SORTIE GENERATION RESULTS ****'//")
FLOW_UPPER_HEADING = matched(
    "TRANSOUT 10", "5X, 'TIME', 2X, '|--- AIRCRAFT QUANTITIES ---|', 4X, 'AVAIL', 2X, 'SOR GEN'"
)
FLOW_LOWER_HEADING = matched(
    "TRANSOUT 20", "11X, 'SORTIE', 4X, 'TURN', 2X, 'REPAIR', 3X, 'READY', 12X, 'RATE'/"
)
FLOW_STEP = matched("TRANSOUT 30", "1X, 7F8.3")
MEAN_AVAILABILITY = matched("TRANSOUT 50", "//1X, 'AVERAGE AVAILABILITY:     ', F9.4")
LEAST_AVAILABILITY = matched("TRANSOUT 60", "1X, 'MINIMUM AVAILABILITY:     ', F9.4/")
SORTIES = matched("TRANSOUT 70", "1X, 'TOTAL SORTIES LAUNCHED:   ', F9.4")
SORTIE_RATE = matched("TRANSOUT 80", "1X, 'SORTIE GENERATION RATE:   ', F9.4/")
MAINTENANCE_EVENTS = matched("TRANSOUT 90", "1X, 'TOTAL MAINTENANCE EVENTS: ', F9.4")
MAINTENANCE_RATE = matched("TRANSOUT 100", "1X, 'MAINTENANCE RATE:         ', F9.4")
LOST = added("/1X, 'AIRCRAFT LOST:            ', F9.4")

# The pages that the original lacks.
FLEET_TITLE = added("'1', '*** FLOW MODEL VS SIMULATION OF WHOLE AIRCRAFT ***'///1X, 'NUMBER OF RUNS:', I11/")
FLEET_HEADING = added("23X, 'FLOW', 2X, 'SIMULATION', 4X, '(', F4.2, ' CONF LIMITS)', 9X, 'GAP'/")
FLEET = added("1X, A14, 2F12.4, ' (', F9.4, ',', F9.4, ')', F12.4")
CREWS_HEADING = added("'1', '*** MANPOWER ***'///1X, A, '   TEAMS', A/")
CREW = added("1X, A, I8, 4F13.4")
RANKING_HEADING = added(
    "'1', '*** GAIN FROM IMPROVING ONE SUBSYSTEM BY A FACTOR OF ', A, ' ***'///"
    "9X, A, 'SHARE OF', 10X, 'SORTIES GAINED', 5X, 'AVAILABILITY GAINED'/"
    "1X, 'RANK', 2X, A, 2X, 'FAILURES', 2(8X, 'MSBF', 1X, 'REPAIR TIME')/"
)
RANK = added("1X, I4, 2X, A, F10.4, 2F12.4, 2F12.6")
