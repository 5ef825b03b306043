"""How an invoice states what to pay: in words, and as a code for a banking app."""

import unicodedata
from collections.abc import Mapping
from decimal import Decimal

from num2words import num2words


def amount_in_words(amount: Decimal) -> str:
    zloty, grosze = divmod(int(abs(amount) * 100), 100)
    if zloty == 1:
        unit = "złoty"
    else:
        unit = "złote" if zloty % 10 in (2, 3, 4) and zloty % 100 not in (12, 13, 14) else "złotych"
    return f"{'minus ' if amount < 0 else ''}{num2words(zloty, lang='pl')} {unit} {grosze:02}/100"


def transfer_code(seller: Mapping[str, str], amount: Decimal, title: str) -> str:
    """Return the text of the Polish Bank Association's (ZBP) 2D code.

    Bars are removed from the fields, because a bar inside one would shift the others.
    """
    # Readers guess a QR code's encoding, so the name goes without its accents.
    plain = unicodedata.normalize("NFKD", seller["name"].replace("ł", "l").replace("Ł", "L")).encode("ascii", "ignore")
    name = " ".join(plain.decode().replace("|", " ").split())[:20].strip()
    grosze = f"{int(amount * 100):06}"
    title = title.replace("|", " ")[:32]
    return "|".join([seller["nip"], "PL", seller["bank_account"], grosze, name, title, "", "", ""])
