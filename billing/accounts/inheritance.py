"""A field that an imported row of terms leaves empty follows the terms before, even if those change later."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from billing.accounts.models import ContractTerms
from tariffs.rating.terms import Terms

Values = Mapping[str, Any]


def values_of(terms: ContractTerms) -> Values:
    return {name: getattr(terms, name) for name in Terms.model_fields}


def following(previous: ContractTerms) -> ContractTerms:
    """Return unsaved terms that keep everything from those before."""
    values = values_of(previous)
    return ContractTerms(contract=previous.contract, inherited=sorted(values), **values)


def set_given(terms: ContractTerms, given: Values, previous: ContractTerms | None, stored_group: str) -> None:
    """Give the terms a row's values, which then no longer follow the terms before.

    `stored_group` is their group before the import began. A zone variant that was given for it goes with it.
    """
    is_variant_inherited = "zone_variant" in terms.inherited
    old_group = terms.group if is_variant_inherited else stored_group
    for name, value in given.items():
        setattr(terms, name, value)
    terms.inherited = [name for name in terms.inherited if name not in given]
    if "zone_variant" in given or _is_same_group(terms.group, old_group):
        return
    terms.zone_variant = ""
    if previous:
        terms.zone_variant = _passed_on(values_of(previous), terms.group)["zone_variant"]
        terms.inherited = sorted({*terms.inherited, "zone_variant"})


def carry_forward(old: Values, new: Values, later: Iterable[ContractTerms]) -> list[ContractTerms]:
    """Pass a change on to the later terms, which come by date. Return those that changed, unsaved.

    A field follows if it was inherited and still holds the old value; otherwise someone has set it by hand.
    """
    changed = []
    for terms in later:
        held = values_of(terms)
        expected = _passed_on(old, terms.group)
        _inherit(terms, new, [name for name in terms.inherited if held[name] == expected[name]])
        old = held
        new = values_of(terms)
        if new != old:
            changed.append(terms)
    return changed


def _inherit(terms: ContractTerms, previous: Values, names: Collection[str]) -> None:
    group = previous["group"] if "group" in names else terms.group
    values = _passed_on(previous, group)
    for name in names:
        setattr(terms, name, values[name])


def _passed_on(previous: Values, group: str) -> Values:
    """Return what terms in this group inherit. A variant of the zones' hours belongs to its own group."""
    return previous if _is_same_group(previous["group"], group) else {**previous, "zone_variant": ""}


def _is_same_group(first: str, second: str) -> bool:
    return first.casefold() == second.casefold()
