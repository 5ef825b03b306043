"""Stored files in the installation's home."""

import os
from collections.abc import Iterator

from django.core.files.storage import FileSystemStorage


class FolderStorage(FileSystemStorage):
    def names(self, folder: str = "") -> Iterator[str]:
        """Yield the names of all files one at a time. `listdir` would hold a month's invoices in memory."""
        try:
            entries = os.scandir(self.path(folder))
        except FileNotFoundError:
            return
        with entries:
            for entry in entries:
                if entry.is_dir():
                    yield from self.names(f"{folder}{entry.name}/")
                elif entry.is_file():
                    yield folder + entry.name

    def flush(self) -> None:
        """Wait until all that was saved would survive a power cut."""
        os.sync()
