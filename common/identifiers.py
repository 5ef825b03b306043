"""Tax numbers, bank accounts and delivery point codes, with their check digits."""

import re

from stdnum import ean
from stdnum.iso7064 import mod_97_10
from stdnum.pl import nip

from common.messages import Refusal


def clean_nip(text: str) -> str:
    if not nip.is_valid(text):
        raise Refusal("“%(value)s” is not a valid NIP: it needs 10 digits and a correct check digit.", value=text)
    return str(nip.compact(text))


def clean_bank_account(text: str) -> str:
    digits = re.sub(r"[\s-]", "", text).upper().removeprefix("PL")
    if not re.fullmatch(r"[0-9]{26}", digits) or not mod_97_10.is_valid(f"{digits[2:]}PL{digits[:2]}"):
        raise Refusal("“%(value)s” is not a valid account: it needs 26 digits and correct check digits.", value=text)
    return digits


def spaced_bank_account(digits: str) -> str:
    return " ".join([digits[:2], *(digits[start : start + 4] for start in range(2, len(digits), 4))])


def check_not_rounded(code: str) -> None:
    if re.fullmatch(r"\d([.,]\d+)?E\+?\d\d", code, re.IGNORECASE):
        raise Refusal(
            "A spreadsheet has rounded the code “%(value)s”. Format the column as text and enter it again.", value=code
        )


def clean_point_code(text: str) -> str:
    """Check a delivery point's code: a PPE code (18 digits, from 590) or any code of the utility's own."""
    check_not_rounded(text)
    if re.fullmatch(r"590[0-9]{15}", text) and ean.calc_check_digit(text[:-1]) != text[-1]:
        raise Refusal("The PPE code %(value)s has a wrong check digit. A spreadsheet may have rounded it.", value=text)
    return text
