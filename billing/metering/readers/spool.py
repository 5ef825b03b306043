"""Sorts records by point on disk, so that memory does not grow with the file."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from billing.metering.readers.cells import RECORD, Records
from common.tables.decoding import MEGABYTE

_BUCKETS = 256
_RECORDS_IN_MEMORY = 200_000


class Spool:
    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(8 * MEGABYTE)  # noqa: SIM115  It goes with this object.
        self._blocks: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self._waiting: list[Records] = []
        self._count = 0

    def add(self, records: Records) -> None:
        self._waiting.append(records)
        self._count += len(records)
        if self._count > _RECORDS_IN_MEMORY:
            self._write()

    def _write(self) -> None:
        if self._count:
            records = np.concatenate(self._waiting)
            self._file.seek(0, 2)
            for bucket, block in _split(records, (records["point"] % _BUCKETS).astype(np.uint8)):
                self._blocks[bucket].append((self._file.tell(), block.nbytes))
                self._file.write(block.tobytes())
        self._waiting = []
        self._count = 0

    def by_point(self) -> Iterator[tuple[int, Records]]:
        """Yield each point's number and records. Within a series, the records keep the file's order."""
        self._write()
        for _bucket, blocks in sorted(self._blocks.items()):
            content = bytearray()
            for place, size in blocks:
                self._file.seek(place)
                content += self._file.read(size)
            records = np.frombuffer(content, RECORD)
            yield from _split(records, records["point"])


def _split(records: Records, keys: np.ndarray) -> Iterator[tuple[int, Records]]:
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    edges = [0, *(np.flatnonzero(keys[1:] != keys[:-1]) + 1).tolist(), len(keys)]
    plain = records.view(f"V{RECORD.itemsize}")  # numpy copies whole records faster than their fields.
    for first, end in zip(edges, edges[1:], strict=False):
        yield int(keys[first]), plain[order[first:end]].view(RECORD)
