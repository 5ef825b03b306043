"""The sample `network`, entered from nothing through the admin's forms."""

import pytest

from common.web.pages import admin_url
from decisions.models import Decision, User, Utility
from tariffs import storage
from tariffs.admin.parameters import TableField
from tariffs.editing.grid import SPLITS, TYPED_SPLITS, Grid
from tariffs.models import Tariff
from tariffs.publishing.presentation import parameter_infos
from tariffs.storage import parameters_of
from tests.support import bundled, new_version, staff, submit, take_step
from tests.tariffs.editing.test_grid import send
from tests.tariffs.test_admin import rows

pytestmark = pytest.mark.django_db


def typed(value, *left_out):
    return value.model_dump(mode="json", exclude={"id", *left_out}, exclude_none=True)


def typed_parameters(rule):
    parameters = {name: value for name, value in parameters_of(rule).items() if value is not None}
    if parameters.get("table"):
        row = parameter_infos(rule.kind)["table"].annotation.__args__[0]
        parameters["table"] = TableField(row).prepare_value(parameters["table"])
    return parameters


def widened_grid(client, draft, sample):
    """Add the columns and split the rows, as the two lists under the grid do."""
    own = [(cell, rate) for cell, rate in Grid(sample).rates.items() if not rate.national]
    url = admin_url(draft, "grid")
    splits = {
        f"{cell.row.group}|{name}" for cell, rate in own for name in SPLITS if getattr(rate, name) in SPLITS[name]
    }
    kept = {"column": list({cell.column.key for cell, _ in own}), "split": list(splits), "widen": ""}
    kept["priced"] = list(sample.offers)
    for name in TYPED_SPLITS:
        having = [(cell.row.group, str(getattr(rate, name))) for cell, rate in own if getattr(rate, name)]
        asked = list({f"{group}|{name}" for group, _ in having})
        values = "; ".join(dict.fromkeys(value for _, value in having))
        page = client.post(url, kept | {"split": kept["split"] + asked, "split_values": values})
        kept["split"] = [value for key, value in page.context["kept"] if key == "split"]
    return page, own


def test_the_sample_is_entered_from_nothing_and_is_the_same(client):
    sample = storage.read(bundled("network"))
    client.force_login(User.objects.create_superuser("root@example.com"))
    utility = {"name": "Sieć", "slug": "siec", "address": "Łódź", "nip": "9990000103"}
    submit(client, admin_url(Utility, "add"), **utility, bank_account="78999000000000000000000002")
    decision = {"utility": Utility.named("siec").pk, "case_number": "1/25", "introduction_date": "01.01.2026"}
    submit(client, admin_url(Decision, "add"), **decision)
    settings = typed(sample, "schedules", "groups", "rules", "fees")
    submit(client, admin_url(Tariff, "add"), decision=Decision.objects.latest("pk").pk, **settings)
    draft = bundled("siec")
    add = "/admin/tariffs/{}/add/?tariff=" + str(draft.pk)
    for schedule in sample.schedules:
        submit(client, add.format("schedule"), **typed(schedule, "hours"), **rows("hours", *map(typed, schedule.hours)))
    for group in sample.groups:
        national = [typed(rate) for rate in group.rates if rate.national]
        schedule = draft.schedules.filter(name=group.schedule).values_list("pk", flat=True).first()
        values = typed(group, "rates") | {"schedule": schedule}
        submit(client, add.format("group"), **values, **rows("rates", *national))
    page, own = widened_grid(client, draft, sample)
    cells = {cell.key: str(rate.value).replace(".", ",") for cell, rate in own}
    clauses = {f"clause|{cell.column.key}": "3" for cell, _ in own}
    assert f"Changes saved: {len(own)}" in send(client, draft, cells | clauses, page).text
    for rule in sample.rules:
        where = {"clause": rule.clause, "groups": ", ".join(rule.groups)}
        submit(client, f"{add.format('rule')}&kind={rule.kind}", **where, **typed_parameters(rule))
    for fee in sample.fees:
        submit(client, add.format("fee"), **typed(fee))
    take_step(client, draft, "submit", vouched="on")
    client.force_login(staff("approver", "siec"))
    take_step(client, draft, "approve")

    def content(tariff):
        rates = {cell: (rate.value, rate.national) for cell, rate in Grid(tariff).rates.items()}
        groups = [typed(group, "rates") for group in tariff.groups]
        return rates, groups, tariff.rules, tariff.schedules, list(map(typed, tariff.fees))

    assert bundled("siec").status == "approved"
    assert content(storage.read(bundled("siec"))) == content(sample)


@pytest.mark.parametrize(
    ("split", "values", "complaint"),
    [("area", " ; ", "Type the values"), ("months", "4-13", "4-13"), ("billing_months", "dwa", "from 1 to 12")],
)
def test_a_bad_value_to_split_by_is_named(client, split, values, complaint):
    draft = new_version("network", "2026-06-01")
    client.force_login(staff("clerk", "network"))
    page = client.post(admin_url(draft, "grid"), {"split": f"C21|{split}", "split_values": values, "widen": ""})
    assert complaint in " ".join(map(str, page.context["messages"]))
