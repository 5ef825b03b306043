"""From a wrong reading through the correction to a paid account."""

import json
import re

from tests.support import check_fa3_files


def test_from_a_wrong_reading_to_a_paid_account(demo):
    visitor, logins = demo
    clerk = visitor().sign_in("/admin/", *logins["clerk"])
    contract = "customer,name,address,point,utility,group,start,end,power_kw,billing_months\n"
    clerk.upload("Importuj umowy", contract + "K88,Tartak,ul. Leśna 8,P88,spomasz,C11,2006-06-01,2006-06-30,10,1")
    readings = "point,date,register,value\nP88,2006-05-31,all_day,1000\nP88,2006-06-30,all_day,"
    clerk.upload("Importuj odczyty", readings + "6100")
    clerk.follow("Pulpit")
    clerk.follow("Uruchom fakturowanie")
    clerk.page.select_option("[name=utility]", label=clerk.page.locator("option", has_text="SPOMASZ").inner_text())
    clerk.press("Uruchom fakturowanie")
    clerk.page.locator("#finished").wait_for(timeout=90_000)

    clerk.upload("Importuj odczyty", readings + "1600")
    clerk.follow("Faktury do korekty")
    clerk.follow("Szukaj zmian teraz")
    clerk.press("Szukaj zmian teraz")
    row = clerk.page.locator("tr", has_text="K88")
    clerk.reloads_until(row)
    clerk.sees("Tartak", "40-to-correct")
    clerk.follow(number := row.get_by_role("link").inner_text().strip())
    clerk.fill(reason="Przestawione cyfry")
    clerk.sees("→", "41-before-and-after")
    amount = re.search(r"→ ([\d,]+)", clerk.page.inner_text(".t-heading strong"))[1]
    clerk.press("Wystaw korekty")
    clerk.sees("Przestawione cyfry", "42-correction")

    clerk.follow("Przelewy")
    statement = f":20:1\n:25:1\n:60F:C261201PLN0,00\n:61:261201C{amount}NTRFNONREF\n:86:020~20Za prąd {number}"
    clerk.upload("Importuj wyciąg", f"{statement}\n:62F:C261201PLN{amount}\n", start=clerk.page.url)
    clerk.follow("Konta odbiorców")
    clerk.follow("K88")
    clerk.sees("wszystko zapłacone", "43-paid")


def test_the_demos_e_invoices_fit_the_schema(demo_installation, demo, tmp_path):
    invoices = json.loads(demo_installation.run("export_invoices", "--ksef-dir", tmp_path))
    assert any(each["corrects"] for each in invoices)
    check_fa3_files(invoices, tmp_path)
