"""Finds documents' numbers in a transfer's title.

Banks cut titles anywhere and payers change separators, so only letters and digits count.
"""

import re
from collections.abc import Collection

_LONGEST_KEY = 32
_SHORTEST_KEY = 3
_SHORTEST_NUMBER = 4  # A shorter one with no letter could be a day, a month or an amount.


class Title:
    def __init__(self, text: str) -> None:
        self.key = ""
        self._edges = {0}  # Where in `key` a run of letters or of digits starts or ends.
        for run in re.findall("[A-Z]+|[0-9]+", text.upper()):
            self.key += run
            self._edges.add(len(self.key))

    def possible_keys(self) -> set[str]:
        """Return the substrings that are distinctive enough to tell whose payment this is."""
        return {
            self.key[start:end]
            for end in self._edges
            for start in range(max(end - _LONGEST_KEY, 0), end)
            if _is_distinctive(self.key[start:end])
        }

    def possibly_named(self, keys: Collection[str]) -> set[str]:
        """Return the longest key that ends at each place. "A/17 5" may be A/17 or A/175, so it gives both."""
        positions = sorted((position for key in keys for position in self._positions_of(key)), reverse=True)
        return set({end: self.key[start:end] for start, end in positions}.values())

    def named_among(self, keys: Collection[str]) -> set[str]:
        """Return which of one customer's keys the title names. Where "FA/1/26" is one, it hides "FA/1"."""
        positions = [position for key in keys for position in self._positions_of(key)]
        return {
            self.key[start:end]
            for start, end in positions
            if not any(first <= start and end <= last and (first, last) != (start, end) for first, last in positions)
        }

    def _positions_of(self, key: str) -> list[tuple[int, int]]:
        """Return the start and end of each place in the title at which the key stands as a document's number."""
        is_too_plain = key.isalpha() or (key.isdigit() and len(key) < _SHORTEST_NUMBER)
        if is_too_plain or key not in self.key:
            return []
        positions = [(end - len(key), end) for end in self._edges if self.key.endswith(key, 0, end)]
        # A distinctive number may be glued to the word before it, where a bank joined two lines.
        return [(start, end) for start, end in positions if start in self._edges or _is_distinctive(key)]


def _is_distinctive(key: str) -> bool:
    return len(key) >= _SHORTEST_KEY and key[0].isalpha() and key[-1].isdigit()
