"""Imports customers, delivery points, contracts and their dated terms. An empty cell leaves a stored value as it is."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.core.exceptions import ValidationError
from django.dispatch import Signal

from billing.accounts import inheritance
from billing.accounts.contract_columns import CONTRACT, CUSTOMER, JOINT, LAYOUT, POINT, TERMS, one_line
from billing.accounts.contract_rows import Writer, errors_at, fill, given_in, state_of
from billing.accounts.contracts import (
    about_customers_invoiced_days,
    about_invoiced_days,
    about_invoiced_ending,
    check_billed_days,
    settle_terms,
)
from billing.accounts.imports import Outcome, importing
from billing.accounts.joint import joint_problem
from billing.accounts.models import Contract, ContractTerms, Customer, DeliveryPoint, JointBilling
from common.messages import Message, Refusal
from common.period import EARLIEST_DATE
from common.tables.cells import parse_date
from common.tables.decoding import Content
from common.tables.reader import Row, Table
from decisions.models import Utility
from tariffs.catalogue import Catalogue

contracts_imported = Signal()  # With `utility_ids` and `outcome`, inside the import's transaction.


def import_contracts(name: str, content: Content, utilities: Sequence[Utility], dry_run: bool = False) -> Outcome:
    """Import a contracts file, whole or not at all. It may touch only the records of `utilities`."""
    table = Table(name, content, [LAYOUT])
    by_slug = {utility.slug.lower(): utility for utility in utilities}
    slugs = {row.text("utility").lower() for row in table}
    named = {utility.pk for slug, utility in by_slug.items() if slug in slugs}
    outcome = Outcome(name, Message("contracts"), warnings=table.warnings)
    table.problems.clear()  # The second reading finds them again.
    with importing(table, named, dry_run) as keep:
        _Importer(by_slug, outcome).take_all(table)
        table.refuse_if_wrong()
        if outcome.changed_something:
            keep()
            contracts_imported.send(Contract, utility_ids=named, outcome=outcome)
    return outcome


@dataclass
class _Importer:
    utilities: Mapping[str, Utility]
    outcome: Outcome
    catalogue: Catalogue = field(default_factory=Catalogue)
    writer: Writer = field(default_factory=Writer)
    stored_groups: dict[int, str] = field(default_factory=dict)  # By the terms' id, before any was carried to them.
    # Further rows may mend these, so they are checked last. Each id has the row that changed it.
    carried_terms: dict[int, Row] = field(default_factory=dict)
    joint_customers: dict[int, Row] = field(default_factory=dict)

    def take_all(self, table: Table) -> None:
        """Take the contracts first and then their dated terms by day, so that the order of rows does not matter."""
        dated: list[tuple[date, Row]] = []
        for row in table:
            with table.checking():
                if row.text("terms_from"):
                    dated.append((row.required("terms_from", parse_date), row))
                else:
                    self._take_contract(row)
        for day, row in sorted(dated, key=lambda each: each[0]):
            with table.checking():
                self._take_dated(row, day)
        for terms in ContractTerms.objects.filter(pk__in=self.carried_terms):
            with table.checking():
                self._check_carried(self.carried_terms[terms.pk], terms)
        for customer in Customer.objects.filter(pk__in=self.joint_customers).prefetch_related("joint_billing"):
            if problem := joint_problem(customer, list(customer.joint_billing.all())):
                row = self.joint_customers[customer.pk]
                table.complain(row.number, _joint_column(row), problem)

    def _take_contract(self, row: Row) -> None:
        for column in LAYOUT.required:
            row.required(column, str)
        self.writer.changes = []
        customer, point, contract = self._find(row)
        is_new = contract is None
        changed = [self._store_customer(row, customer), self.writer.store(row, point, POINT, "point")]
        contract = contract or Contract(customer=customer, point=point)
        changed.append(self._store_contract(row, contract))
        if is_new:
            verdict = "new"
        elif any(changed):
            verdict = "changed"
        else:
            verdict = "same"
        self.outcome.count(verdict, f"{point.code} · {customer}", after=None if is_new else self.writer.changes)

    def _take_dated(self, row: Row, day: date) -> None:
        for column in ("customer", "point", "utility", "start"):
            row.required(column, str)
        self.writer.changes = []
        customer, point, contract = self._find(row)
        if contract is None:
            cause = Message("No contract starts at this point on that day. Add it with a row that has no terms_from.")
            raise row.refusal("start", cause)
        changed = [
            self.writer.store(row, customer, CUSTOMER, "customer"),
            self.writer.store(row, point, POINT, "point"),
            self._store_undated_cells(row, contract),
        ]
        if day not in contract.period:
            raise row.refusal("terms_from", Message("This day lies outside the contract."))
        changed.append(self._store_dated_terms(row, contract, day))
        changed.append(self._store_joint_billing(row, customer, day))
        verdict = "changed" if any(changed) else "same"
        self.outcome.count(verdict, f"{point.code} · {customer} · {day}", after=self.writer.changes or None)

    def _utility(self, slug: str) -> Utility:
        if slug.lower() not in self.utilities:
            raise Refusal(
                "“%(value)s” is not one of: %(allowed)s.", value=slug[:60], allowed=sorted(self.utilities) or "—"
            )
        return self.utilities[slug.lower()]

    def _find(self, row: Row) -> tuple[Customer, DeliveryPoint, Contract | None]:
        """Return the row's customer and point, stored or new, and its contract if that is stored."""
        utility = row.required("utility", self._utility)
        start_date = row.required("start", parse_date)
        # Locked before the checks, which a bill run under way could otherwise make untrue.
        customers = utility.customers.select_for_update(no_key=True)
        customer = customers.filter(code=row.text("customer")).first() or Customer(utility=utility)
        point = utility.points.filter(code=row.text("point")).first()
        if point is None:
            return customer, DeliveryPoint(utility=utility, address=one_line(row.text("address"))), None
        contract = point.contracts.filter(start_date=start_date).first()
        if contract and contract.customer_id != customer.pk:
            cause = Message("From this day the point is contracted to customer %(code)s.", code=contract.customer.code)
            raise row.refusal("customer", cause)
        return customer, point, contract

    def _store_customer(self, row: Row, customer: Customer) -> bool:
        """Store the customer with the joint flags that they start with."""
        is_stored = customer.pk is not None
        flags = (customer.joint_invoice, customer.joint_reactive)
        changed = self.writer.store(row, customer, {**CUSTOMER, **JOINT}, "customer")
        if is_stored and flags != (customer.joint_invoice, customer.joint_reactive):
            self._note_joint_change(row, customer, EARLIEST_DATE)
        return changed

    def _store_contract(self, row: Row, contract: Contract) -> bool:
        """Store the contract with the terms of its first day."""
        stored_terms = list(contract.terms.all()) if contract.pk else []
        terms = _in_force(stored_terms, contract.start_date) or ContractTerms()
        contract_before = state_of(contract)
        terms_before = state_of(terms)
        old_values = inheritance.values_of(terms)
        self._fill_contract(row, contract)
        fill(row, terms, TERMS)
        self._check_contract(row, contract)
        self._check_terms(row, contract, terms, [])
        changed = self.writer.save(row, contract, CONTRACT, contract_before)
        terms.contract = contract
        changed |= self.writer.save(row, terms, TERMS, terms_before)
        if stored_terms:
            self._pass_on(row, terms, old_values, stored_terms)
        return changed

    def _store_undated_cells(self, row: Row, contract: Contract) -> bool:
        """Store what a dated row says of the contract as a whole."""
        before = state_of(contract)
        self._fill_contract(row, contract)
        after = state_of(contract)
        for column in ("services", "distributor"):
            if after[column] != before[column]:
                cause = Message("This cannot change from a date. End the contract, and start another.")
                raise row.refusal(column, cause)
        self._check_contract(row, contract)
        return self.writer.save(row, contract, CONTRACT, before)

    def _store_dated_terms(self, row: Row, contract: Contract, day: date) -> bool:
        given = given_in(row, TERMS)
        if not given:
            return False
        stored_terms = list(contract.terms.all())
        terms = _in_force(stored_terms, day) or ContractTerms(contract=contract)
        before = state_of(terms)
        old_values = inheritance.values_of(terms)
        if terms.pk and terms.valid_from < day and day != contract.start_date:
            terms = inheritance.following(terms)
        if terms.pk is None:
            terms.valid_from = day
        earlier = [each for each in stored_terms if each.valid_from < terms.valid_from]
        previous = earlier[-1] if earlier else None
        inheritance.set_given(terms, given, previous, self.stored_groups.get(terms.pk, terms.group))
        self._check_terms(row, contract, terms, earlier)
        changed = self.writer.save(row, terms, TERMS, before)
        self.carried_terms.pop(terms.pk, None)
        self._pass_on(row, terms, old_values, stored_terms)
        return changed

    def _pass_on(
        self, row: Row, terms: ContractTerms, old_values: inheritance.Values, stored_terms: Sequence[ContractTerms]
    ) -> None:
        """Carry a change into the later terms that inherit it, and warn if it reaches invoiced days."""
        new_values = inheritance.values_of(terms)
        if new_values == old_values:
            return
        self._warn(row, "group", [about_invoiced_days(terms.contract, terms.valid_from)])
        later = [each for each in stored_terms if each.valid_from > terms.valid_from]
        for each in later:
            self.stored_groups.setdefault(each.pk, each.group)
        for each in inheritance.carry_forward(old_values, new_values, later):
            each.save()
            self.carried_terms[each.pk] = row

    def _store_joint_billing(self, row: Row, customer: Customer, day: date) -> bool:
        if not given_in(row, JOINT):
            return False
        change = customer.joint_billing.filter(valid_from=day).first()
        change = change or JointBilling(customer=customer, valid_from=day)
        changed = self.writer.store(row, change, JOINT, "terms_from")
        if changed:
            self._note_joint_change(row, customer, day)
        return changed

    def _note_joint_change(self, row: Row, customer: Customer, day: date) -> None:
        self.joint_customers[customer.pk] = row
        self._warn(row, _joint_column(row), [about_customers_invoiced_days(customer, day)])

    def _fill_contract(self, row: Row, contract: Contract) -> None:
        changed_seller = contract.changes_seller
        fill(row, contract, CONTRACT)
        if contract.pk and contract.changes_seller != changed_seller:
            self._warn(row, "changes_seller", [about_invoiced_ending(contract)])
        contract.distributor = row.optional("distributor", self._utility) or contract.distributor

    @staticmethod
    def _check_contract(row: Row, contract: Contract) -> None:
        with errors_at(row, {**CONTRACT, "distributor": ("distributor", str)}, "start"):
            contract.full_clean(exclude=["customer", "distributor", "services"])
            check_billed_days(contract)

    def _check_terms(
        self, row: Row, contract: Contract, terms: ContractTerms, earlier: Iterable[ContractTerms]
    ) -> None:
        history = {each.valid_from: each.as_value() for each in earlier}
        with errors_at(row, TERMS, "group"):
            terms.clean_fields(exclude=["contract"])
            self._warn(row, "group", settle_terms(contract, terms, self.catalogue, history))

    def _check_carried(self, row: Row, terms: ContractTerms) -> None:
        """Check later terms that took over a change which this row made."""
        contract = terms.contract
        history = {day: value for day, value in contract.terms_by_date().items() if day < terms.valid_from}
        try:
            objections = settle_terms(contract, terms, self.catalogue, history)
        except ValidationError as error:
            raise row.refusal("group", *(_about_later(terms, text) for text in error.messages)) from None
        self._warn(row, "group", [_about_later(terms, each) for each in objections])

    def _warn(self, row: Row, column: str, warnings: Iterable[Message | None]) -> None:
        self.outcome.warnings += [row.table.place(row.number, column, each) for each in warnings if each]


def _in_force(stored_terms: Sequence[ContractTerms], day: date) -> ContractTerms | None:
    return next((terms for terms in reversed(stored_terms) if terms.valid_from <= day), None)


def _joint_column(row: Row) -> str:
    return "joint_reactive" if row.text("joint_reactive") else "joint_invoice"


def _about_later(terms: ContractTerms, cause: Message | str) -> Message:
    return Message("The terms from %(day)s follow this change: %(cause)s", day=terms.valid_from, cause=cause)
