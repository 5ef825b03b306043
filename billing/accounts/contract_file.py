"""Imports customers, delivery points and contracts. An empty cell leaves a stored value as it is."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from billing.accounts.contracts import about_invoiced_days, check_billed_days, settle_terms
from billing.accounts.imports import POINT_NAMES, Outcome, importing
from billing.accounts.models import Contract, ContractTerms, Customer, DeliveryPoint
from decisions.core.cells import parse_choice, parse_date, parse_decimal, parse_yes_no
from decisions.core.decoding import Content
from decisions.core.messages import Message, Refusal
from decisions.core.tables import CellRefusal, Layout, Row, Table
from decisions.models import Utility
from tariffs.catalogue import Catalogue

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
    },
)


def _whole(text: str) -> int:
    number = parse_decimal(text)
    if number != number.to_integral_value():
        raise Refusal("“%(value)s” is not a whole number.", value=text)
    return int(number)


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _choice(**spellings: Sequence[str]) -> Callable[[str], str]:
    return partial(parse_choice, names={name: key for key, others in spellings.items() for name in (key, *others)})


# For each model: its field, and the column and parser that fill it. A parser of None reads a decimal.
Columns = Mapping[str, tuple[str, Callable[[str], Any] | None]]
CUSTOMER: Columns = {
    "code": ("customer", str),
    **{
        name: (name, _one_line)
        for name in ("name", "nip", "email", "phone", "address", "postal_address", "virtual_account")
    },
    **{name: (name, parse_yes_no) for name in ("joint_invoice", "joint_reactive", "email_invoices")},
}
POINT: Columns = {"code": ("point", str), "address": ("point_address", _one_line)}
CONTRACT: Columns = {
    "start_date": ("start", parse_date),
    "end_date": ("end", parse_date),
    "billed_until": ("billed_until", parse_date),
    "forecast_months": ("forecast_months", _whole),
    "services": ("services", _choice(both=["kompleksowa"], sale=["sprzedaz"], distribution=["dystrybucja"])),
}
TERMS: Columns = {
    **{name: (name, str) for name in ("group", "zone_variant")},
    **{name: (name, _whole) for name in ("billing_months", "fuse_a", "phases", "sirens")},
    **{name: (name, None) for name in ("power_kw", "tg_phi0", "hours", "annual_kwh", "voltage_kv", "meter_a")},
    **{name: (name, None) for name in ("losses_percent", "reliability_percent", "installation_kw")},
    **{
        name: (name, parse_yes_no)
        for name in ("days_off", "reactive", "summation", "power_reduced", "household", "remote")
    },
    "price_set": ("price_set", _choice(end_user=["wlasny_uzytek"], resale=["odsprzedaz"])),
    "settlement": (
        "settlement",
        _choice(net_billing=[], net_billing_hourly=["net_billing_godzinowy"], net_metering=["opusty"]),
    ),
    "clock": ("clock", _choice(local=["lokalny"], winter=["zimowy"])),
    "losses": ("losses", _choice(add=["dodaj", "doliczane"], subtract=["odejmij", "odejmowane"])),
}


def import_contracts(name: str, content: Content, utilities: Sequence[Utility], dry_run: bool = False) -> Outcome:
    """`utilities` are those whose records the file may touch."""
    table = Table(name, content, [LAYOUT])
    by_slug = {utility.slug.lower(): utility for utility in utilities}
    named = {utility.pk for row in table if (utility := by_slug.get(row.text("utility").lower()))}
    importer = _Importer(by_slug, Outcome(name, Message("contracts"), warnings=table.warnings))
    table.problems.clear()  # The second reading finds them again.
    with importing(table, named, dry_run) as keep:
        for row in table:
            with table.checking():
                importer.take(row)
        table.refuse_if_wrong()
        if importer.outcome.changed_something:
            keep()
    return importer.outcome


def _state(record: models.Model) -> dict[str, Any]:
    return {each.name: each.value_from_object(record) for each in record._meta.concrete_fields}


@contextmanager
def _errors_at(row: Row, columns: Columns, otherwise: str) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise CellRefusal.of(
            row.table.place(
                row.number, columns[name][0] if name in columns else otherwise, Message("%(text)s", text=text)
            )
            for name, texts in error.message_dict.items()
            for text in texts
        ) from None


@dataclass
class _Importer:
    utilities: Mapping[str, Utility]
    outcome: Outcome
    catalogue: Catalogue = field(default_factory=Catalogue)
    given: dict[tuple[type, int, str], tuple[int, Any]] = field(default_factory=dict)

    changes: list[Message] = field(default_factory=list)  # That the present row makes.

    def _utility(self, slug: str) -> Utility:
        if slug.lower() not in self.utilities:
            raise Refusal(
                "“%(value)s” is not one of: %(allowed)s.", value=slug[:60], allowed=sorted(self.utilities) or "—"
            )
        return self.utilities[slug.lower()]

    def take(self, row: Row) -> None:
        for column in LAYOUT.required:
            row.required(column, str)
        utility, self.changes = row.required("utility", self._utility), []
        # Locked before the checks, which a bill run under way could otherwise make untrue.
        customers = utility.customers.select_for_update(no_key=True)
        customer = customers.filter(code=row.text("customer")).first() or Customer(utility=utility)
        point = utility.points.filter(code=row.text("point")).first()
        point = point or DeliveryPoint(utility=utility, address=_one_line(row.text("address")))
        changed = [self._store(row, customer, CUSTOMER, "customer"), self._store(row, point, POINT, "point")]
        contract = point.contracts.filter(start_date=row.required("start", parse_date)).first()
        if contract and contract.customer_id != customer.pk:
            cause = Message("From this day the point is contracted to customer %(code)s.", code=contract.customer.code)
            raise row.refusal("customer", cause)
        changed.append(self._store_contract(row, contract or Contract(customer=customer, point=point)))
        verdict = "new" if contract is None else "changed" if any(changed) else "same"
        self.outcome.count(verdict, f"{point.code} · {customer}", after=None if contract is None else self.changes)

    def _store(self, row: Row, record: models.Model, columns: Columns, key: str) -> bool:
        before = _state(record)
        self._fill(row, record, columns)
        with _errors_at(row, columns, key):
            record.full_clean(exclude=["utility"])
        return self._save(row, record, columns, before)

    def _store_contract(self, row: Row, contract: Contract) -> bool:
        """The row's terms are those of the contract's first day. Later terms are kept in the admin."""
        first_terms = contract.terms.filter(valid_from__lte=contract.start_date).last() if contract.pk else None
        terms = first_terms or ContractTerms()
        contract_before, terms_before = _state(contract), _state(terms)
        self._fill(row, contract, CONTRACT)
        contract.distributor = row.optional("distributor", self._utility) or contract.distributor
        self._fill(row, terms, TERMS)
        with _errors_at(row, {**CONTRACT, "distributor": ("distributor", str)}, "start"):
            contract.full_clean(exclude=["customer", "distributor", "services"])
            check_billed_days(contract)
        with _errors_at(row, TERMS, "group"):
            terms.clean_fields(exclude=["contract"])
            warnings = settle_terms(contract, terms, self.catalogue, {})
        if first_terms and _state(terms) != terms_before and (late := about_invoiced_days(contract, terms.valid_from)):
            warnings.append(late)
        self.outcome.warnings += [row.table.place(row.number, "group", warning) for warning in warnings]
        changed = self._save(row, contract, CONTRACT, contract_before)
        terms.contract = contract
        return self._save(row, terms, TERMS, terms_before) or changed

    @staticmethod
    def _fill(row: Row, record: models.Model, columns: Columns) -> None:
        for name, (column, parse) in columns.items():
            if row.text(column):
                setattr(record, name, row.required(column, parse) if parse else row.decimal(column))

    def _save(self, row: Row, record: models.Model, columns: Columns, before: dict[str, Any]) -> bool:
        """Two rows may name one customer, point or contract, but must agree on it."""
        changed = _state(record) != before
        if changed:
            self.changes += [
                Message(
                    "%(column)s %(before)s → %(after)s",
                    column=column,
                    before=before[name] or "—",
                    after=getattr(record, name),
                )
                for name, (column, _) in columns.items()
                if before[name] != getattr(record, name)
            ]
            record.save()
        for name, (column, _) in columns.items():
            if row.text(column):
                number, value = self.given.setdefault(
                    (type(record), record.pk, name), (row.number, getattr(record, name))
                )
                if value != getattr(record, name):
                    raise row.refusal(column, Message("Row %(row)s gives a different value for this.", row=number))
        return changed
