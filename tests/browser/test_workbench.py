"""The grid, the painted zones, approval and the auditor's check, in Chromium."""

from playwright.sync_api import expect

PASTE = """(input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    input.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


def enter_prices(clerk, first_cell, block):
    clerk.follow("Tabela stawek")
    for clause in clerk.page.locator("#grid thead input").all():
        clause.fill("7.1")
    clerk.page.get_by_label(first_cell, exact=True).evaluate(PASTE, block)
    clerk.fill(reason="Ceny z biuletynu")


def submit_and_approve(clerk, approver, name, impact, lacking=()):
    clerk.follow("Złóż do zatwierdzenia")
    clerk.fill(reason="Gotowa")
    clerk.press("Złóż do zatwierdzenia")
    approver.follow("Pulpit")
    approver.follow(name)
    approver.follow("Rozpatrz")
    approver.sees(impact, f"review-{len(name)}")
    for fee in lacking:
        approver.page.get_by_label(f"„{fee}” nie będzie naliczana").check()
    approver.fill(reason="Zgodna z decyzją")
    approver.press("Zatwierdź")


def test_prices_from_the_grid_free_a_held_contract(demo):
    visitor, logins = demo
    clerk, approver = (visitor().sign_in("/admin/", *logins[role]) for role in ("clerk", "approver"))
    clerk.follow("Wstrzymane umowy")
    clerk.sees("Grupa G11 nie ma cen", "20-held")
    clerk.follow("Taryfy")
    clerk.follow("Taryfa ZKE 2006")
    clerk.follow("Następna taryfa")
    clerk.fill(reason="Odnaleziono cennik")
    clerk.press("Następna taryfa")
    cell = "G11, Energia czynna, zł/kWh"
    enter_prices(clerk, cell, "1\t2\t3\t4\t5\t6\r\n")
    clerk.sees("Niczego nie wklejono", "21-shifted-paste")
    clerk.page.get_by_label(cell, exact=True).evaluate(PASTE, "0,1500\t0,1700\t\t3,00\t1,50\r\n")
    expect(clerk.page.locator(".t-changed")).to_have_count(4)
    clerk.press("Zapisz")
    submit_and_approve(clerk, approver, "Taryfa ZKE 2006 (v2)", "Odbiorcy bez wcześniejszych cen")

    clerk.follow("Pulpit")
    clerk.follow("Uruchom fakturowanie")
    clerk.fill(utility="Zamojska Korporacja Energetyczna S.A.")
    clerk.press("Uruchom fakturowanie")
    clerk.sees("ZKE/", "22-billed")
    clerk.follow("Wstrzymane umowy")
    expect(clerk.page.get_by_text("Grupa G11 nie ma cen")).to_have_count(0)

    auditor = visitor().sign_in("/admin/", *logins["auditor"])
    auditor.follow("Kontrole spójności")
    auditor.follow("Sprawdź teraz")
    auditor.fill(utility="Zamojska Korporacja Energetyczna S.A.")
    auditor.press("Sprawdź teraz")
    auditor.sees("Końcowe skróty łańcucha", "23-check")
    heads = auditor.page.inner_text("#heads")
    auditor.follow("Sprawdź ponownie")
    auditor.fill(utility="Zamojska Korporacja Energetyczna S.A.", noted_heads=heads)
    auditor.press("Sprawdź teraz")
    auditor.sees("Zanotowane skróty są w łańcuchu", "24-heads")


def test_a_new_utility_follows_the_checklist_to_its_first_invoice(demo):
    visitor, logins = demo
    owner, approver = visitor().sign_in("/admin/", *logins["root"]), visitor()

    def step(name):
        owner.follow("Pulpit")
        owner.follow(name)

    owner.page.goto(owner.address + "/admin/decisions/utility/add/")
    owner.fill(name="Młyn", slug="mlyn", address="Łódź", nip="9990000103", bank_account="78999000000000000000000002")
    owner.press("Zapisz")
    step("nikt nie zatwierdza taryfy, którą edytował")
    owner.fill(email="zarzad@example.com")
    owner.page.check("[name=is_approver]")
    owner.press("Zapisz")
    approver.page.goto(owner.page.inner_text("main code, #content code"))
    approver.fill(new_password1="zielony-licznik-8", new_password2="zielony-licznik-8")
    approver.press("Zapisz i zaloguj się")

    step("Wpisz decyzję zatwierdzającą")
    owner.fill(case_number="1/2025", publication_date="20.12.2025", introduction_date="01.01.2026")
    owner.press("Zapisz")
    owner.sees("od 03.01.2026 do 03.02.2026", "30-too-early")
    owner.fill(publication_date="17.12.2025")
    owner.press("Zapisz")
    step("złóż ją do zatwierdzenia")
    owner.fill(name="Taryfa Młyna")
    owner.press("Zapisz")
    owner.follow("Dodaj układ stref")
    owner.fill(name="dzień i noc", clause="2.1", other_hours="nocna")
    owner.press("Zapisz")
    box = owner.page.locator(".t-bars").bounding_box()
    owner.page.mouse.move(box["x"] + box["width"] * 6.5 / 24, box["y"] + 2)
    owner.page.mouse.down()
    owner.page.mouse.move(box["x"] + box["width"] * 21.5 / 24, box["y"] + box["height"] - 2)
    owner.page.mouse.up()
    owner.fill(reason="Według pkt 2.1")
    owner.press("Zapisz")
    owner.sees("dzienna: 6-22; nocna", "31-painted")
    owner.follow("Dodaj grupę")
    owner.fill(code="C12", schedule="dzień i noc")
    owner.press("Zapisz")
    enter_prices(owner, "C12, Energia czynna, zł/kWh", "\t0,25\t\t10,00\t5\n0,60\n0,40\n")
    owner.press("Zapisz")
    lacking = ["Akcyza", "Opłata jakościowa", "Opłata OZE", "Opłata kogeneracyjna", "Opłata mocowa"]
    submit_and_approve(owner, approver, "Taryfa Młyna", "Wycenieni odbiorcy: 0", lacking)

    owner.upload(
        "Importuj umowy",
        "odbiorca;nazwa;adres;punkt;przedsiębiorstwo;grupa;początek\nM1;Piekarnia;Łódź;M1;mlyn;C12;1.1.2026",
    )
    states = "M1;31.12.2025;dzienna;0\nM1;31.12.2025;nocna;0\nM1;31.01.2026;dzienna;100\nM1;31.01.2026;nocna;50"
    owner.upload("Importuj odczyty", "punkt;data;strefa;stan\n" + states)
    owner.follow("Pulpit")
    owner.sees("Do pierwszej faktury", "32-checklist")
    owner.page.locator(".t-checklist a").click()
    owner.fill(to_date="31.01.2026")
    owner.press("Uruchom fakturowanie")
    owner.sees("162,98 zł", "33-first-invoice")  # (60 + 20 + 37,50 + 10 + 5) × 1,23
    owner.follow("Pulpit")
    expect(owner.page.locator(".t-checklist")).to_have_count(0)
