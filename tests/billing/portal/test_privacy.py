"""Every portal address, whatever is added later."""

import io
import re
import zipfile
from datetime import date
from decimal import Decimal

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from billing.desk import answers
from billing.desk.models import Request
from billing.ledger import entries
from billing.portal.urls import urlpatterns
from common import warsaw
from common.period import Period, month_end
from tests.support import TODAY, add_contract, add_meter_file, add_states, bill, hourly_file, signed_in


def addresses(contract):
    invoice = contract.customer.invoices.first()
    values = {"contract_id": contract.pk, "customer_id": contract.customer_id, "invoice_id": invoice.pk}
    values |= {"year": invoice.last_date.year, "slug": "niedzica", "token": "x", "uidb64": "MQ"}
    found = []
    for pattern in urlpatterns:
        for kind in Request.Kind if "kind" in str(pattern.pattern) else [""]:
            given = values | {"kind": kind}
            found.append(
                "/portal/" + re.sub(r"<(?:\w+:)?(\w+)>", lambda m, g=given: str(g[m[1]]), str(pattern.pattern))
            )
    found.remove("/portal/logout/")
    return found + [f"/portal/use/{contract.pk}/?by={by}{csv}" for by in ("day", "hour") for csv in ("", "&csv=energy")]


def everything_in(response):
    if response["Content-Type"] != "application/zip":
        return response.content.decode()
    archive = zipfile.ZipFile(io.BytesIO(response.content))
    return "".join(name + archive.read(name).decode() for name in archive.namelist())


@pytest.mark.parametrize("who", ["a stranger", "the next customer at that point"])
def test_another_person_learns_and_changes_nothing(who):
    theirs = add_contract(
        name="Tajny", email="tajny@example.com", address="Tajna 1", point_address="Plac", end="2009-01-31"
    )
    mine = add_contract(customer="K2", start="2009-02-01")
    add_meter_file(hourly_file(Period(date(2009, 1, 1), date(2009, 1, 31)), kwh=lambda _: "7.77"), "P1")
    add_states({"2008-12-31": 777, "2009-01-31": 10000, "2009-02-28": 10100})
    invoice = bill("2009-02-28")[0][0]
    answers.receive(Request(customer=theirs.customer, kind="complaint", text="Tajny", received_date=TODAY))
    secrets = re.compile(
        rf"(?i)tajn|{invoice.number}|\b7[.,]77|\b777\b|5.?781|9.?223|{invoice.gross // 1 % 1000}[.,]\d\d"
    )
    client = Client() if who == "a stranger" else signed_in(mine.customer)
    form = {"invoice": invoice.pk, "text": "x", "email": "x@example.com", "form_key": "1" * 32, "date": "2009-01-05"}
    urls = [*addresses(theirs), f"/portal/requests/complaint/{mine.pk}/?invoice={invoice.pk}"]
    urls += [f"/portal/use/?date=2009-01-15&by={by}" for by in ("month", "day", "hour")]
    with CaptureQueriesContext(connection) as queries:
        for url in urls:
            for response in (client.get(url), client.post(url, form)):
                assert response.status_code in (200, 302, 404, 405), url
                assert not secrets.search(everything_in(response)), url
                assert "default-src 'none'" in response["Content-Security-Policy"]
    written = {
        m[1] for each in queries if (m := re.match(r'\s*(?:INSERT INTO|UPDATE|DELETE FROM) "?(\w+)', each["sql"]))
    }
    assert written <= {"decisions_tally", "decisions_event", "decisions_entry", "decisions_link", "invoices_invoicepdf"}
    owner = signed_in(theirs.customer)
    assert sum(bool(secrets.search(everything_in(owner.get(url)))) for url in urls) > 10


def test_ten_years_need_no_more_queries_than_one_month():
    old, new = (
        add_contract("energa", "G12", start, phases=1, billing_months=1, customer=start, point=start)
        for start in ("2001-01-01", "2010-12-01")
    )
    for zone in ("day", "night"):
        add_states({month_end(old.start_date, n): 100 * (n + 1) for n in range(-1, 96)}, zone, "2001-01-01")
    for contract, first in ((old, date(2009, 1, 1)), (new, new.start_date)):
        quarters = warsaw.quarters(Period(first, date(2010, 12, 31)))
        add_meter_file(
            "start,kwh\n" + "".join(f"{warsaw.quarter_label(q)},0.1\n" for q in quarters), contract.point.code
        )
    assert len(bill("2010-12-31")[0]) == 121

    def counts(contract):
        client, found = signed_in(contract.customer), []
        entries.add(contract.customer, "payment", TODAY, Decimal(-5))
        for url in addresses(contract):
            client.get(url)  # Makes the PDFs, and fills the process's own caches.
            connection.queries_log.clear()
            with CaptureQueriesContext(connection) as queries:
                found.append((re.sub(r"\d+", "", url), client.get(url).status_code, len(queries)))
        return found

    assert counts(old) == counts(new)
