"""The columns of a contracts file, and the fields that they fill."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from billing.accounts.imports import POINT_NAMES
from common.messages import Refusal
from common.tables.cells import parse_choice, parse_date, parse_decimal, parse_yes_no
from common.tables.reader import Layout

LAYOUT = Layout(
    required={
        "customer": (
            "odbiorca",
            "klient",
            "nr_odbiorcy",
            "numer_odbiorcy",
            "kod_odbiorcy",
            "nr_klienta",
            "numer_klienta",
        ),
        "name": ("nazwa", "nazwa_odbiorcy", "imie_i_nazwisko"),
        "address": ("adres",),
        "point": POINT_NAMES,
        "utility": ("przedsiebiorstwo", "sprzedawca", "zaklad", "firma"),
        "group": ("grupa", "grupa_taryfowa", "taryfa"),
        "start": ("poczatek", "od", "data_od", "data_rozpoczecia", "poczatek_umowy"),
    },
    optional={
        "nip": (),
        "email": ("e_mail", "adres_e_mail", "adres_email"),
        "phone": ("telefon", "nr_telefonu"),
        "end": ("koniec", "do", "data_do", "data_zakonczenia", "koniec_umowy"),
        "changes_seller": ("zmiana_sprzedawcy",),
        "requested_date": ("data_wniosku",),
        "billing_months": ("okres_rozliczeniowy", "miesiace", "miesiace_rozliczeniowe"),
        "billed_until": ("rozliczono_do", "rozliczone_do", "zafakturowano_do"),
        "postal_address": ("adres_korespondencyjny", "adres_do_korespondencji"),
        "point_address": ("adres_punktu", "adres_ppe", "adres_punktu_poboru"),
        "services": ("uslugi",),
        "distributor": ("dystrybutor", "osd"),
        "power_kw": ("moc", "moc_kw", "moc_umowna", "moc_umowna_kw"),
        "fuse_a": ("zabezpieczenie", "zabezpieczenie_a", "bezpiecznik", "bezpiecznik_a"),
        "phases": ("fazy", "liczba_faz"),
        "clock": ("zegar",),
        "days_off": ("dni_wolne",),
        "zone_variant": ("wariant_stref", "wariant"),
        "reactive": ("energia_bierna", "bierna"),
        "tg_phi0": ("tg_fi0", "tg_φ0"),
        "losses": ("straty",),
        "summation": ("sumowanie", "uklad_sumujacy"),
        "power_reduced": ("moc_zmniejszona", "zmniejszenie_mocy"),
        "hours": ("godziny", "liczba_godzin"),
        "sirens": ("syreny",),
        "voltage_kv": ("napiecie", "napiecie_kv"),
        "household": ("gospodarstwo_domowe",),
        "remote": ("odczyt_zdalny",),
        "price_set": ("zestaw_cen",),
        "meter_a": ("prad_licznika", "prad_licznika_a"),
        "losses_percent": ("straty_procent",),
        "reliability_percent": ("pewnosc_zasilania_procent",),
        "settlement": ("prosument", "rozliczenie_prosumenta"),
        "installation_kw": ("moc_instalacji", "moc_instalacji_kw"),
        "forecast_months": ("prognoza_co", "prognozy"),
        "email_invoices": ("e_faktura", "efaktura"),
        "virtual_account": ("rachunek_wirtualny", "rachunek_indywidualny"),
        "joint_invoice": ("wspolna_faktura",),
        "joint_reactive": ("wspolna_bierna",),
        "annual_kwh": ("zuzycie_roczne", "zuzycie_roczne_kwh"),
        "area": ("obszar",),
        "prepaid": ("licznik_przedplatowy", "przedplatowy"),
        "connections": ("liczba_miejsc", "liczba_przylaczy"),
        "storage": ("magazyn", "magazyn_energii"),
        "supplies_others": ("zasila_odbiorcow",),
        "mean_power_kw": ("srednia_moc", "srednia_moc_kw"),
        "base_annual_kwh": ("zuzycie_bazowe", "zuzycie_bazowe_kwh"),
        "terms_from": ("warunki_od", "zmiana_od", "data_zmiany", "obowiazuje_od"),
        "by_readings": ("wg_odczytow", "wedlug_odczytow", "od_odczytu_do_odczytu"),
    },
)


def _whole(text: str) -> int:
    number = parse_decimal(text)
    if number != number.to_integral_value():
        raise Refusal("“%(value)s” is not a whole number.", value=text)
    return int(number)


def one_line(text: str) -> str:
    return " ".join(text.split())


def _choice(**spellings: Sequence[str]) -> Callable[[str], str]:
    return partial(parse_choice, names={name: key for key, others in spellings.items() for name in (key, *others)})


# For each model: its field, and the column and parser that fill it. A parser of None reads a decimal.
Columns = Mapping[str, tuple[str, Callable[[str], Any] | None]]
CUSTOMER: Columns = {
    "code": ("customer", str),
    **{
        name: (name, one_line)
        for name in ("name", "nip", "email", "phone", "address", "postal_address", "virtual_account")
    },
    "email_invoices": ("email_invoices", parse_yes_no),
}
JOINT: Columns = {name: (name, parse_yes_no) for name in ("joint_invoice", "joint_reactive")}
POINT: Columns = {"code": ("point", str), "address": ("point_address", one_line)}
CONTRACT: Columns = {
    "start_date": ("start", parse_date),
    "end_date": ("end", parse_date),
    "changes_seller": ("changes_seller", parse_yes_no),
    "billed_until": ("billed_until", parse_date),
    "forecast_months": ("forecast_months", _whole),
    "by_readings": ("by_readings", parse_yes_no),
    "services": ("services", _choice(both=["kompleksowa"], sale=["sprzedaz"], distribution=["dystrybucja"])),
}
TERMS: Columns = {
    **{name: (name, str) for name in ("group", "zone_variant", "area")},
    **{name: (name, _whole) for name in ("billing_months", "fuse_a", "phases", "sirens", "connections")},
    **{name: (name, None) for name in ("power_kw", "tg_phi0", "hours", "annual_kwh", "voltage_kv", "meter_a")},
    **{name: (name, None) for name in ("losses_percent", "reliability_percent", "installation_kw")},
    **{name: (name, None) for name in ("mean_power_kw", "base_annual_kwh")},
    **{name: (name, parse_yes_no) for name in ("prepaid", "storage", "supplies_others")},
    **{
        name: (name, parse_yes_no)
        for name in ("days_off", "reactive", "summation", "power_reduced", "household", "remote")
    },
    "price_set": ("price_set", _choice(end_user=["wlasny_uzytek"], resale=["odsprzedaz"])),
    "settlement": (
        "settlement",
        _choice(net_billing=[], net_billing_hourly=["net_billing_godzinowy"], net_metering=["opusty"]),
    ),
    "requested_date": ("requested_date", parse_date),
    "clock": ("clock", _choice(local=["lokalny"], winter=["zimowy"])),
    "losses": ("losses", _choice(add=["dodaj", "doliczane"], subtract=["odejmij", "odejmowane"])),
}
