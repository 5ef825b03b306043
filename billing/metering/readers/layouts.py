"""The layouts of interval files that are recognised by their headers."""

from dataclasses import dataclass
from decimal import Decimal

from billing.accounts.imports import POINT_NAMES
from billing.metering.readers.stamps import FileClock, Marks
from common.messages import Refusal
from common.tables.cells import fold
from common.tables.reader import Layout

MOST_ROWS = 30_000_000
# After the four that are stored come those that a portal has balanced within each hour.
SERIES = ("kwh", "export_kwh", "inductive_kvarh", "capacitive_kvarh", "balanced_kwh", "balanced_export_kwh", "net_kwh")
HOURS = [f"h{hour:02}" for hour in range(1, 26)]


@dataclass(frozen=True, kw_only=True)
class IntervalLayout(Layout):
    """The columns of an interval file, and how to read them.

    Besides `stamp`, `time` and `point`, its keys are one of: names from SERIES; `value` with `series`; or HOURS with
    `series`.
    """

    title: str
    marks: Marks
    most_rows: int = MOST_ROWS
    clock: FileClock = FileClock.WARSAW
    date_order: str = ""
    to_kwh: Decimal = Decimal(1)
    is_power: bool = False
    is_portals: bool = True  # An empty or dashed value is then a gap, not an error.
    is_signed: bool = False

    def title_of(self, key: str) -> str:
        others = self.required.get(key)
        return self.titles.get(key) or (others[0] if others and (key == "stamp" or self.is_portals) else key)


_IMPORT = ("energia", "energia_kwh", "pobor", "pobor_kwh", "zuzycie", "zuzycie_kwh")
_OTHERS = {
    "point": POINT_NAMES,
    "export_kwh": ("oddanie", "oddanie_kwh", "eksport", "eksport_kwh"),
    "inductive_kvarh": ("indukcyjna", "indukcyjna_kvarh", "bierna_indukcyjna", "bierna_indukcyjna_kvarh"),
    "capacitive_kvarh": ("pojemnosciowa", "pojemnosciowa_kvarh", "bierna_pojemnosciowa", "bierna_pojemnosciowa_kvarh"),
}
STARTS = ("start", "poczatek", "od", "czas", "czas_od", "poczatek_okresu", "poczatek_interwalu")
_ENDS = ("end", "koniec", "do", "czas_do", "koniec_okresu", "koniec_interwalu")
_ENEA = "wolumen_energii_elektrycznej_{}_bilansowani{}_godzinowym"

OWN = IntervalLayout(
    {"stamp": STARTS, "kwh": _IMPORT}, _OTHERS, ignored=_ENDS, title="Taryfa", marks=Marks.START, is_portals=False
)
OWN_ENDS = IntervalLayout({"stamp": _ENDS, "kwh": _IMPORT}, _OTHERS, title="Taryfa", marks=Marks.END, is_portals=False)
OWN_DAYS = IntervalLayout(
    {"stamp": ("date", "data", "dzien", "doba"), "kwh": _IMPORT},
    _OTHERS,
    title="Taryfa",
    marks=Marks.DAY,
    is_portals=False,
)
TAURON_WIDE = IntervalLayout(
    {"stamp": ("data_godzina",), "kwh": ("pobor_energii_kwh",)},
    {"export_kwh": ("oddanie_kwh",), "point": POINT_NAMES},
    unnamed="stamp",
    title="Tauron eLicznik",
    marks=Marks.END_SAME_DATE,
)
TAURON_LONG = IntervalLayout(
    {"stamp": ("data",), "value": ("wartosc_kwh",), "series": ("rodzaj",)},
    {"point": POINT_NAMES},
    ignored=("strefa",),
    title="Tauron eLicznik",
    marks=Marks.END,
)
TAURON_REPORT = IntervalLayout(
    {"stamp": ("data_i_godzina",), "value": ("wartosc_kwh_kvar", "wartosc_kwh_kvarh"), "series": ("rodzaj_energii",)},
    {"point": ("nr_punktu_poboru_energii",), "completeness": ("kompletnosc",)},
    ignored=("strefa", "nr_platnika"),
    title="Tauron",
    marks=Marks.END,
)
PGE = IntervalLayout(
    {"stamp": ("dataodczytu", "data_odczytu", "data"), "series": ("kierunek",), **dict.fromkeys(HOURS[:24], ())},
    {"point": ("kodpp", "kod_pp", *POINT_NAMES), HOURS[24]: ()},
    title="PGE eBOK",
    marks=Marks.START,
)
ENEA = IntervalLayout(
    {"stamp": ("data",), "kwh": (_ENEA.format("pobranej_z_sieci_przed", "em"),)},
    {
        "export_kwh": (_ENEA.format("oddanej_do_sieci_przed", "em"),),
        "balanced_kwh": (_ENEA.format("pobranej_z_sieci_po", "u"),),
        "balanced_export_kwh": (_ENEA.format("oddanej_do_sieci_po", "u"),),
        "point": POINT_NAMES,
    },
    title="Enea",
    marks=Marks.START,
)
KNOWN = [OWN, OWN_ENDS, OWN_DAYS, TAURON_WIDE, TAURON_LONG, TAURON_REPORT, PGE, ENEA]


def series_named(text: str) -> int:
    """Return the index in SERIES of the series that a distributor's portal calls by these words."""
    name = fold(text)

    def says(*stems: str) -> bool:
        return any(stem in name for stem in stems)

    is_balanced = says("bilans", "netto", "balanced") and not says("przed")
    if says("indukc", "inductive", "pojemn", "capacitive"):
        return SERIES.index("inductive_kvarh" if says("indukc", "inductive") else "capacitive_kvarh")
    takes = says("pobor", "pobran", "import")
    gives = says("oddan", "eksport", "export")
    if not says("biern") and takes != gives:
        prefix = "balanced_" if is_balanced else ""
        return SERIES.index(prefix + ("kwh" if takes else "export_kwh"))
    if not says("biern") and is_balanced and not takes:
        return SERIES.index("net_kwh")
    raise Refusal("“%(value)s” is not a known kind of energy, such as pobór or oddanie.", value=text[:60])
