"""Pages with 100,000 customers and a million invoices, against the same pages on the demo."""

from functools import partial
from typing import Any

from django.db import connection, models
from django.test import Client
from django.utils import timezone

from benchmarks import made_up
from benchmarks.scene import report, seconds
from billing.accounts.models import ContractTerms, Customer, DeliveryPoint
from billing.invoices.models import BilledDays, Delivery, Invoice, InvoicePdf, Line, RunItem, Section
from billing.ledger.models import Entry
from billing.metering.models import Reading
from config.demo import loading as demo
from decisions.models import User

COPIES = 100_000
LISTS = ["accounts/customer", "accounts/contract", "accounts/deliverypoint", "metering/reading", "invoices/invoice"]
LISTS += ["invoices/delivery", "invoices/billrun", "ledger/customeraccount"]
PAGES = {
    "lists": ["/admin/", *(f"/admin/{each}/" for each in LISTS)],
    "search": [
        *(f"/admin/{each}/?q=Odlewnia" for each in ("accounts/customer", "accounts/contract", "invoices/invoice")),
        "/admin/invoices/invoice/?q=FV/2026/00045",
        "/admin/metering/reading/?q=DP06",
        "/admin/invoices/invoice/?q=a",  # It finds all.
    ],
    "timeline": ["/admin/history/", "/admin/history/?page=3", "/admin/history/?kind=accounts.customer"],
    "portal": [f"/portal/{each}" for each in ("", "invoices/", "invoices/{invoice}/", "use/", "advice/", "requests/")],
}


def copy(rows: "models.QuerySet[Any]", moved: list[str], **changed: str) -> None:
    """Store many copies of the rows, with new ids in the key and in the `moved` columns.

    `changed` gives other columns' values in SQL. The copies are good for reading only: they have no files and no chain.
    """
    model = rows.model
    query, values = rows.values("pk").query.sql_with_params()
    key = model._meta.pk.column
    columns = [field.column for field in model._meta.concrete_fields]
    changed |= {name: f"t.{name} + n * 10000::bigint" for name in (key, *moved)}
    new = ", ".join(changed.get(name, f't."{name}"') for name in columns)
    with connection.cursor() as cursor:
        cursor.execute("SET session_replication_role = replica")
        cursor.execute(
            f"""INSERT INTO {model._meta.db_table} ("{'", "'.join(columns)}")
            SELECT {new} FROM generate_series(1, {COPIES}) n, {model._meta.db_table} t WHERE t.{key} IN ({query})""",  # noqa: S608
            values,
        )


def grow() -> None:
    """Multiply one customer who has ten invoices, with all that belongs to them."""
    customer = Customer.objects.get(code="D30")
    contract = customer.contracts.get()
    invoices = customer.invoices.all()
    named = {"code": "'K' || n", "name": "'Odbiorca Próbny ' || n"}
    copy(Customer.objects.filter(pk=customer.pk), [], **named)
    copy(Customer.history.filter(id=customer.pk), ["id"], history_date="history_date + n * interval '1 ms'", **named)
    copy(DeliveryPoint.objects.filter(pk=contract.point_id), [], code="'P' || n")
    copy(customer.contracts.all(), ["customer_id", "point_id"])
    copy(ContractTerms.objects.filter(contract=contract), ["contract_id"])
    copy(Reading.objects.filter(point=contract.point_id), ["point_id"])
    copy(Reading.history.filter(point_id=contract.point_id), ["id"], history_date="history_date + n * interval '1 ms'")
    copy(RunItem.objects.filter(contract=contract), ["contract_id"])
    copy(invoices, ["customer_id", "sequence"], number="'FV/2026/' || sequence + n * 10000")
    copy(Section.objects.filter(invoice__in=invoices), ["invoice_id", "contract_id", "point_id"], point_code="'P' || n")
    copy(Line.objects.filter(section__invoice__in=invoices, position=1), ["section_id"])
    copy(BilledDays.objects.filter(contract=contract), ["section_id", "contract_id", "point_id"])
    copy(InvoicePdf.objects.filter(invoice__in=invoices), ["invoice_id"], sha256="'-'")
    copy(Delivery.objects.filter(invoice__in=invoices), ["invoice_id"])
    copy(Entry.objects.filter(customer=customer), ["customer_id", "invoice_id"])


def times() -> dict[str, float]:
    made_up.settle()
    found = {}
    invoice = Invoice.objects.filter(customer__code="D01").latest("pk").pk
    for path in (path for paths in PAGES.values() for path in paths):
        client = Client(SERVER_NAME="localhost")
        client.force_login(User.objects.get(email__startswith="clerk" if "admin" in path else "customer"))
        address = path.format(invoice=invoice)
        if client.get(address).status_code != 200:
            raise SystemExit(f"{path} failed.")
        found[path] = seconds(partial(client.get, address), repeats=7) * 1000
    return found


def main() -> None:
    demo.load(timezone.now())
    small = times()
    grow()
    print(f"{Customer.objects.count():,} customers and {Invoice.objects.count():,} invoices")
    large = times()
    for kind, paths in PAGES.items():
        worst = max(paths, key=lambda path: large[path] / small[path])
        figures = ", ".join(f"{path} {small[path]:.0f} → {large[path]:.0f} ms" for path in paths)
        report(f"Pages, {kind}, at worst", large[worst] / small[worst], "≤ 3", figures)
