"""SIM3's cards, in deck order (Gray 1978, appendix B)."""

from rmtools.fortran.layout import Layout

SWITCHES = Layout(
    "print switch card",
    states_at_abort=(1, "I10"),
    states_at_phase_end=(11, "I10"),
    outages=(21, "I10"),
    unused=(31, "I10"),
    events=(41, "I10"),
    internal_tables=(51, "I10"),
)
OPTION = Layout("abort message card", abort_messages=(1, "I4"))
TYPE = Layout(
    "TYPE card",
    word=(2, "A4"),
    type=(11, "I4"),
    mtbf=(21, "E10.3"),
    mttr=(31, "E10.3"),
    utilisation=(41, "E10.3"),
    name=(73, "A8"),
)
EQUI = Layout("EQUI card", word=(2, "A4"), equipment=(12, "15I4"), label=(73, "A4"), type=(77, "I4"))
ENDT = Layout(
    "ENDT card",
    word=(2, "A4"),
    missions=(12, "I8"),
    phases=(24, "I4"),
    seed=(32, "I4"),
    long_outage=(40, "I4"),
)
SYST = Layout(
    "SYST card",
    word=(2, "A4"),
    phase=(11, "I4"),
    subsystems=(17, "I3"),
    start=(21, "E10.3"),
    end=(31, "E10.3"),
)
STIM = Layout(
    "STIM card",
    word=(2, "A4"),
    phase=(11, "I4"),
    subsystems=(17, "I3"),
    negligible=(21, "E10.3"),
    sustained=(31, "E10.3"),
    cumulative=(41, "E10.3"),
    label=(73, "A8"),
)
SUBS = Layout("SUBS card", word=(2, "A4"), title=(6, "A72"), code=(78, "A3"))
SSTI = Layout(
    "SSTI card",
    word=(2, "A4"),
    blocks=(11, "I4"),
    phase=(17, "I3"),
    negligible=(21, "E10.3"),
    sustained=(31, "E10.3"),
    cumulative=(41, "E10.3"),
    name=(73, "A8"),
)
BLOC = Layout("BLOC card", word=(2, "A4"), block=(12, "I4"), branches=(16, "I4"), needed=(20, "I4"))
BRAN = Layout("BRAN card", word=(2, "A4"), branch=(12, "I4"), equipment=(16, "14I4"), continued=(73, "A4"))
RENE = Layout(
    "RENE card", word=(2, "A4"), phase=(12, "I4"), lowest=(16, "I4"), highest=(20, "I4"), step=(24, "I4")
)
SIMU = Layout("SIMU card", word=(2, "A4"))
ENDS = Layout("ENDS card", word=(2, "A4"))

ECHOED = (TYPE, EQUI, SYST, STIM, SUBS, SSTI, BLOC, BRAN, RENE)
"""The cards that the listing prints back."""
OFF = 2
"""Any other value of a switch, a blank included, turns its printing on."""
PRINT_SWITCHES = [name for name in SWITCHES.fields if name != "unused"]
LIMITS = ("negligible", "sustained", "cumulative")


def word_of(layout: Layout) -> str:
    """Return what columns 2-5 of such a card hold."""
    return layout.title[:4]


WORDS = {word_of(card) for card in (TYPE, EQUI, ENDT, SYST, STIM, SUBS, SSTI, BLOC, BRAN, RENE, SIMU, ENDS)}
