"""The seller's and the buyer's details, as a document copies them."""

from billing.accounts.models import Customer


def seller(customer: Customer) -> dict[str, str]:
    """Return the utility's details, with the bank account into which this customer pays."""
    names = ("name", "address", "nip", "concession", "contact", "bank_account", "logo")
    copy = {name: str(getattr(customer.utility, name)) for name in names}
    return copy | {"bank_account": customer.virtual_account or copy["bank_account"]}


def buyer(customer: Customer) -> dict[str, str]:
    return {name: getattr(customer, name) for name in ("code", "name", "nip", "address", "postal_address")}
