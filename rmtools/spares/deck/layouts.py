"""ACIM's records (Sullivan 1984, figures 5.1 to 5.3) and the codes that they hold."""

import re

from rmtools.fortran.layout import Layout

OPTIONS = Layout(
    "A record",
    format=(1, "A1"),
    run_name=(3, "A14"),
    run_options=(18, "A10"),
    mttr=(28, "F4.0"),
    availability_target=(32, "F4.0"),
    investment_target=(37, "F7.0"),
    report_units=(45, "I3"),
    report_availability=(48, "F4.0"),
    report_investment=(52, "F5.0"),
    part_number_size=(58, "I2"),
    navy_response_time=(62, "F4.0"),
    dla_response_time=(66, "F4.0"),
    procurement_time=(70, "F4.0"),
    depot_repair_time=(74, "F3.0"),
    scrap_rate=(77, "F4.0"),
)
SITE = Layout(
    "L record",
    format=(1, "A1"),
    site_name=(3, "A14"),
    level=(18, "I1"),
    echelon=(20, "A1"),
    holds_stock=(22, "A1"),
    repairs=(24, "A1"),
    lead_time=(26, "F4.0"),
    repair_cycle=(31, "F4.0"),
    locations=(36, "I3"),
    equipments=(40, "I3"),
    comparison_policy=(44, "A2"),
    acim_policy=(47, "A2"),
    availability_target=(50, "F5.0"),
    operating_factor=(56, "F4.0"),
    levels_format=(61, "A1"),
)
ITEM = Layout(
    "I record",
    format=(1, "A1"),
    reference=(2, "A10"),
    level=(12, "I1"),
    part_number_and_name=(14, "A29"),
    cognizance=(43, "A2"),
    quantity=(45, "I6"),
    cost=(51, "F9.2"),
    source_code=(60, "A2"),
    removal_code=(62, "A1"),
    repair_code=(63, "A1"),
    recovery_code=(64, "A1"),
    replacements_per_year=(65, "F7.4"),
    replacement_unit=(72, "I4"),
    essentiality_code=(76, "A1"),
    override_code=(77, "A1"),
    override_amount=(78, "I3"),
)
# The first code of each meaning is the one that is punched. The report prints the letter O as a zero.
ECHELONS = {"O": "organizational", "0": "organizational", "I": "intermediate", "D": "depot"}
REPAIR_LEVELS = {
    **dict.fromkeys("O0", "organizational"),
    **dict.fromkeys("GFH", "intermediate"),
    **dict.fromkeys("DL", "depot"),
    **dict.fromkeys("ZB", "discard"),
}
A_TIMES = ("mttr", "navy_response_time", "dla_response_time", "procurement_time", "depot_repair_time")
REPEAT = re.compile(r" #[0-9]+$")
DEEPEST = 9
