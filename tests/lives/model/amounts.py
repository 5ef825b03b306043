"""All that a life's customers owe."""

from collections import defaultdict

from tests.lives.days import days_of
from tests.lives.model import charges, power, prosumers, reactive
from tests.lives.model.period import Period
from tests.lives.model.use import Use


def amounts(life, periods):
    """Net amounts, keyed as in `Books.amounts`. `periods` gives each point's first and last days, in order."""
    due, by_customer = {}, defaultdict(list)
    for point in life.points:
        use, savings = Use(life, point), defaultdict(prosumers.Savings)
        for first, last in periods[point.code]:
            period = Period(life, point.contract_on(first), use, days_of(first, last))
            customer, saved = period.contract.customer, savings[period.supplied_since]
            prosumers.draw_on_store(period, saved.store)
            own = {**charges.per_kwh(period), **charges.per_month(period), "excess_power": power.excess_power(period)}
            own["capacity"] += charges.capacity_per_kwh(period)
            due |= {(customer, charge, point.code, str(first)): amount for charge, amount in own.items()}
            due[customer, "deposit"] = due.get((customer, "deposit"), 0) + prosumers.pay_from_deposit(period, saved)
            by_customer[customer].append(period)
    for customer, own in by_customer.items():
        due[customer, "subscription"] = charges.subscriptions(own)
        due[customer, "reactive"] = reactive.reactive(own)
    return {key: amount for key, amount in due.items() if amount}
