"""The admin's sidebar."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _


def _item(title: str, icon: str, *models: str) -> dict[str, Any]:
    """Return a sidebar item that leads to the first model's list, and is also lit on the pages of the others."""
    lists = [reverse(f"admin:{model}_changelist") for model in models]
    return {
        "title": title,
        "icon": icon,
        "link": lists[0],
        "active": lambda request: request.path.startswith(tuple(lists)),
    }


def sidebar(request: HttpRequest) -> list[dict[str, Any]]:
    home = reverse("admin:index")
    history = reverse("all_changes")
    reports = reverse("reports")
    tariff_models = [f"tariffs_{name}" for name in ("tariff", "group", "schedule", "rule", "fee")]
    disclosures = [f"disclosures_{name}" for name in ("customerinformation", "outagetimes", "fuelmix", "costbreakdown")]
    groups = {
        "": [
            {"title": _("Overview"), "icon": "home", "link": home, "active": request.path == home},
            {"title": _("History of changes"), "icon": "history", "link": history, "active": request.path == history},
            _item(_("Integrity checks"), "verified_user", "decisions_inspection"),
        ],
        _("Billing"): [
            _item(_("Bill runs"), "play_circle", "invoices_billrun"),
            _item(_("Held contracts"), "pause_circle", "invoices_runitem"),
            _item(_("Meter data to check"), "rule", "metering_finding"),
            _item(_("Invoices"), "receipt_long", "invoices_invoice"),
            _item(_("Charges and bonuses"), "request_quote", "invoices_oneoff"),
            _item(_("Invoices to correct"), "edit_document", "invoices_discrepancy"),
            _item(_("Deliveries"), "outgoing_mail", "invoices_delivery"),
            _item("KSeF", "cloud_upload", "ksef_submission", "ksef_connection"),
        ],
        _("Payments"): [
            _item(_("Customers' accounts"), "account_balance_wallet", "ledger_customeraccount"),
            _item(_("Bank transfers"), "account_balance", "ledger_transfer"),
            _item(_("Notes and reminders"), "notification_important", "ledger_notice"),
            {"title": _("Reports"), "icon": "bar_chart", "link": reports, "active": request.path == reports},
        ],
        _("Customers"): [
            _item(_("Customers' requests"), "inbox", "desk_request"),
            _item(_("Customers"), "group", "accounts_customer"),
            _item(_("Delivery points"), "location_on", "accounts_deliverypoint", "metering_meter"),
            _item(_("Contracts"), "contract", "accounts_contract"),
            _item(_("Readings"), "electric_meter", "metering_reading"),
            _item(_("Interval data"), "monitoring", "metering_intervalday"),
            _item(_("Changes of use"), "trending_up", "accounts_reportedchange"),
            _item(_("Opening balances"), "solar_power", "accounts_openingbalance"),
            _item(_("Imported files"), "upload_file", "accounts_importedfile", "metering_columnmapping"),
        ],
        _("Tariffs"): [
            _item(_("Approval decisions"), "gavel", "decisions_decision"),
            _item(_("Tariffs"), "menu_book", *tariff_models),
            _item(_("Rates"), "sell", "tariffs_rate"),
            _item(_("National rates"), "percent", "tariffs_nationalrate", "decisions_nationalkeeper"),
            _item(_("Market prices"), "show_chart", "tariffs_marketprices"),
        ],
        _("Settings"): [
            _item(_("Utilities"), "factory", "decisions_utility"),
            _item(_("Information on invoices"), "info", *disclosures),
            _item(_("Staff"), "badge", "decisions_membership"),
            _item(_("Staff invitations"), "mail", "decisions_staffinvitation"),
        ],
    }
    return [{"title": title, "items": items} for title, items in groups.items()]
