"""Every task is delivered twice. Files in the home's `faults` folder, named after an invoice's id, break its PDF."""

import errno
import os
import signal
import time

from celery import Task
from django.apps import AppConfig
from django.conf import settings


def fault_of(invoice_id):
    path = settings.TARYFA_HOME / "faults" / str(invoice_id)
    return path.read_text() if path.exists() else None


def refuse(*_):
    raise OSError(errno.ENOSPC, "No space left on device")


class Sabotage(AppConfig):
    name = "tests.faults"

    def ready(self):
        from django.core.files.storage import FileSystemStorage

        from billing.invoices.documents import pdfs

        send, make, save = Task.apply_async, pdfs._make, FileSystemStorage._save
        Task.apply_async = lambda *arguments, **options: [send(*arguments, **options) for _ in range(2)][0]

        def make_badly(pdf, **options):
            from billing.invoices.documents import document

            render, fault = document.render_pdf, fault_of(pdf.invoice_id)
            document.render_pdf = {
                "fails": lambda _: 1 / 0,
                "hangs": lambda _: time.sleep(3600),
                "crashes": lambda _: os.kill(os.getpid(), signal.SIGKILL),
            }.get(fault, render)
            FileSystemStorage._save = refuse if fault == "no room" else save
            try:
                make(pdf, **options)
            finally:
                document.render_pdf = render

        pdfs._make = make_badly
