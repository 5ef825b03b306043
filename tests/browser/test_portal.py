"""Each page of the portal, on a phone and on a desk."""

from axe_playwright_python.sync_playwright import Axe

PUBLIC = ["portal/login/", "portal/sign-up/", "portal/forgotten/", "portal/forgotten/MQ/x/", "tariffs/"]
PUBLIC += ["tariffs/demo/calculator/?kwh=2000", "tariffs/demo/calculator/?kwh=x"]
OWN = ["", "invoices/", "use/", "use/5/?by=day", "use/5/?by=hour", "advice/5/", "advice/6/"]
OWN += ["requests/", "account/", "account/1/", "password/", "sign-up/", "requests/reading/6/", "requests/terms/5/"]
OWN += [f"requests/{kind}/" for kind in ("refund", "complaint", "bonus")]


def check(visitor, name):
    page = visitor.page
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    for width in (1280, 360):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width, name
        found = Axe().run(page, options={"preload": False, "resultTypes": ["violations"]}).response["violations"]
        serious = [each for each in found if each["impact"] in ("serious", "critical")]
        assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == [], name
        visitor.picture(f"50-{width}-{''.join(filter(str.isalnum, name))}")


def test_every_page_fits_and_is_accessible(demo):
    visitor, logins = demo
    stranger, customer = visitor(), visitor().sign_in("/portal/", *logins["customer"])
    for person, path in [*((stranger, each) for each in PUBLIC), *((customer, f"portal/{each}") for each in OWN)]:
        assert person.page.goto(f"{person.address}/{path}").ok, path
        check(person, path)
    customer.follow("Faktury")
    customer.page.locator(".invoices a").first.click()
    customer.sees("Skąd różnica", "51-invoice")
    check(customer, "invoice")
    customer.page.locator(".line a").first.click()
    customer.sees("Ceny i stawki", "52-tariff")
    check(customer, "tariff")


def test_a_request_by_keyboard_and_its_answer(demo):
    visitor, logins = demo
    customer = visitor().sign_in("/portal/", *logins["customer"])
    customer.page.goto(customer.address + "/portal/advice/5/")
    customer.follow("Poproś o tę moc")
    customer.page.focus("[name=text]")
    customer.page.keyboard.type("Zgodnie z poradą")
    for key in ("Tab", "Enter"):
        customer.page.keyboard.press(key)
    customer.sees("Mamy Twój wniosek", "53-sent")

    clerk = visitor().sign_in("/admin/", *logins["clerk"])
    clerk.follow("Wnioski odbiorców")
    clerk.follow("zmiana grupy lub mocy")
    clerk.fill(answer="Zmieniamy moc")
    clerk.sees("Zgodnie z poradą", "54-request")
    clerk.press("Uwzględnij")
    customer.page.reload()
    customer.sees("Zmieniamy moc", "55-answered")
