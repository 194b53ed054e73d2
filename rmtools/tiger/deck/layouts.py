"""TIGER's cards, in deck order, numbered as in Sullivan's appendix A. Cards 12, 14 and 20 are blank."""

from rmtools.fortran.layout import Layout

POLICY = Layout(
    "RIMAIR parameter card",
    types=(1, "I4"),
    policy=(5, "F4.0"),
    budget=(9, "F8.0"),
    multiplier=(17, "F15.12"),
    essentiality=(32, "F5.3"),
    resupply_delay=(37, "F6.0"),
)
PART = Layout(
    "part parameter card",
    cost=(1, "F8.2"),
    resupply_time=(9, "F8.0"),
    per_aircraft=(17, "I4"),
    attrition=(21, "F8.4"),
)
APPENDIX_PART = Layout(
    "part parameter card",
    cost=(1, "F8.2"),
    resupply_time=(9, "F8.0"),
    per_aircraft=(17, "I5"),
    attrition=(22, "F9.4"),
)
"""Appendix A gives this card columns that are wider than its descriptors, and the READ is lost."""
HOURS = Layout("flight hours card", planned_hours=(1, "I8"), unused=(9, "I8"))
ITERATION = Layout("timeline iteration card", timelines=(1, "I4"), title=(5, "A76"))
STATISTICS = Layout(
    "statistical parameter card",
    most_missions=(1, "I4"),
    missions=(5, "I4"),
    requirement=(9, "F4.0"),
    deviate=(13, "F4.0"),
    seed=(17, "I4"),
    phase_types=(21, "I4"),
)
DAY = Layout("phase type and duration card", phase_type=(1, "4(F2.0,6X)"), duration=(3, "4(F6.0,2X)"))
SCENARIO = Layout(
    "deployment scenario card",
    days=(1, "I4"),
    war=(5, "I4"),
    aircraft=(9, "I4"),
    flight_hours=(13, "I6"),
    attrition_factor=(19, "F5.1"),
    shop_time_factor=(24, "F5.1"),
)
PRINTOUT = Layout("printout option card", option=(1, "I4"), switches=(5, "13I4"))
PHASE_REPAIR = Layout("phase repair card", repair_option=(1, "18I4"))
REPAIR_POLICY = Layout(
    "repair policy card",
    repairable_share=(1, "F4.0"),
    allowable_downtime=(5, "F8.2"),
    mtbf_factor=(13, "F4.0"),
    mttr_factor=(17, "F4.0"),
)
TYPE = Layout(
    "equipment type card",
    type=(1, "I4"),
    name=(5, "A16"),
    mtbf=(21, "F8.0"),
    mttr=(29, "F4.0"),
    duty=(33, "F4.0"),
    shop_time=(37, "F4.0"),
    admin_delay=(41, "F4.0"),
    duty_card=(45, "I4"),
)
PHASE_DUTY = Layout("variable duty cycle card", number=(1, "I4"), duty=(5, "17F4.0"))
PHASE_MTTR = Layout("variable MTTR card", mttr=(1, "18F4.0"))
EQUIPMENT = Layout("equipment card", type=(1, "I4"), parts=(5, "19I4"))
SPARES_MODEL = Layout("spares model card", unlimited=(1, "A4"), factor=(21, "F4.0"), unused=(25, "14F4.0"))
INVENTORY = Layout("inventory card", stock=(1, "35I2"))
SPARES = Layout("spares card", ship=(1, "I4"), tender=(5, "I4"), base=(9, "I4"))
SYSTEM = Layout(
    "system card",
    name=(1, "A4"),
    phase_type=(5, "I4"),
    subsystems=(9, "I4"),
    group=(13, "I4"),
    allowable_downtime=(17, "F8.0"),
)
SUBSYSTEM = Layout(
    "subsystem card",
    name=(1, "A4"),
    phase_type=(5, "I4"),
    unused=(9, "I4"),
    group=(13, "I4"),
    allowable_downtime=(17, "F8.0"),
)
GROUP = Layout(
    "configuration matrix card", needed=(1, "I4"), group=(5, "I4"), members=(9, "7I4"), rule=(41, "I4")
)
RULE = Layout("operating rule card", part=(1, "I4"), others=(5, "9I4"), rule=(41, "I4"))
OUTPUT = Layout("optional output card", spares_used=(1, "A4"), critical_equipment=(5, "A4"), unused=(9, "A8"))

POLICIES = ("entered", "aso", "rimair")
REPAIR_OPTIONS = ("flight", "no_repair", "deck")
"""The kind of phase that each repair option stands for."""
SWITCHES = {
    1: "input",
    2: "failed_parts",
    3: "phase_ends",
    4: "aborts",
    5: "events",
    6: "event_times",
    8: "missions",
    10: "status",
    12: "groups",
    13: "outages",
}
"""The listing key of each print switch that does anything."""
_ENGINEERING = {1, 2, 3, 4, 5, 8}
_COMPLETE = _ENGINEERING | {6, 10, 12}
PRINT_OPTIONS = {1: {1}, 2: _ENGINEERING, 3: _COMPLETE, 4: set(), 6: _COMPLETE}
"""The switches that each option sets."""
OWN_SWITCHES = 5

CALL_SPARES = 999.0
"""As the factor on the spares model card: the inventory card follows, and the policy applies."""
NO_REPAIR = 9999.0
NO_LIMIT = 100000.0
FIRST_GROUP = 501
