"""One round of requests to KSeF for one utility: check on the invoices that were sent, and send those that wait."""

import base64
import hashlib
import logging
import time
from datetime import datetime, timedelta
from typing import Any

import httpx
from django.db import transaction
from django.db.models import Q, QuerySet
from ksef_client import KsefClient, KsefClientOptions
from ksef_client.exceptions import KsefHttpError
from ksef_client.models import FormCode
from ksef_client.services import AuthCoordinator, OnlineSessionWorkflow

from billing.invoices.documents import fa3
from billing.invoices.models import InvoicePdf
from billing.ksef.models import Connection, Pace, Submission
from common import warsaw
from common.messages import Refusal

Status = Submission.Status
# KSeF allows 10 invoices a second, 30 a minute and 180 an hour; 120 sessions and 1,200 questions an hour.
BETWEEN_ROUNDS = timedelta(seconds=61)
LONGEST_ROUND = timedelta(minutes=30)
SENT_A_ROUND = 30
SENT_AN_HOUR = 180
ASKED_A_ROUND = 16
SECONDS_BETWEEN_REQUESTS = 0.11
SECONDS_TO_PROCESS = 2
_PROCESSING = (100, 150)
_TRY_AGAIN = (405, 500, 550)
_DUPLICATE = 440
logger = logging.getLogger(__name__)


def unfinished() -> QuerySet[Submission]:
    lacks_receipt = Q(status=Status.ACCEPTED, receipt=b"")
    own = Submission.objects.filter(Q(status__in=(Status.WAITING, Status.SENT)) | lacks_receipt)
    return own.filter(invoice__utility__ksef__is_on=True, invoice__is_sample=False)


def take_round(connection: Connection, now: datetime) -> None:
    """Run one round, unless another worker is running it or it is too soon. Each step is stored before the next."""
    own = unfinished().filter(invoice__utility=connection.utility_id).select_related("invoice").order_by("pk")
    Pace.objects.get_or_create(utility_id=connection.utility_id, defaults={"not_before": now})
    paces = Pace.objects.filter(utility=connection.utility_id)
    if not own.exists():
        return
    is_ours = paces.filter(not_before__lte=now).update(not_before=now + LONGEST_ROUND)
    if not is_ours:
        return
    pace = paces.get()
    pause = BETWEEN_ROUNDS
    started = time.monotonic()
    pace.sent_at = [each for each in pace.sent_at if now - each < timedelta(hours=1) + LONGEST_ROUND / 10]
    try:
        with KsefClient(KsefClientOptions(base_url=connection.address("api"))) as client:
            _Round(connection, client, pace, now).run(own)
    except (KsefHttpError, httpx.HTTPError, OSError, RuntimeError, ValueError, KeyError, Refusal) as error:
        logger.warning("KSeF, utility %s: %s", connection.utility_id, type(error).__name__)
        asked = str(getattr(error, "retry_after_raw", ""))  # The client cuts its own figure to five minutes.
        seconds = min(int(asked), 86_400) if asked.isdecimal() else getattr(error, "retry_after", None)
        pause = max(pause, timedelta(seconds=seconds or 0))
        own.update(error=f"{type(error).__name__}: {error}"[:300])
    finally:
        paces.update(not_before=now + timedelta(seconds=time.monotonic() - started) + pause)


class _Round:
    def __init__(self, connection: Connection, client: KsefClient, pace: Pace, now: datetime) -> None:
        self.connection = connection
        self.client = client
        self.pace = pace
        self.now = now
        key = client.security.get_public_key_certificate("KsefTokenEncryption")
        self.access = (
            AuthCoordinator(client.auth)
            .authenticate_with_ksef_token(
                token=connection.token(),
                public_certificate=key.certificate,
                public_key_id=key.public_key_id,
                context_identifier_type="Nip",
                context_identifier_value=connection.utility.nip,
            )
            .tokens.access_token.token
        )

    def run(self, own: QuerySet[Submission]) -> None:
        for submission in own.exclude(status=Status.WAITING)[:ASKED_A_ROUND]:
            self._ask(submission)
        # A correction names its original's number, so it waits for it.
        ready = own.filter(status=Status.WAITING).exclude(invoice__corrects__pdf__awaits_ksef=True)
        allowed = max(min(SENT_A_ROUND, SENT_AN_HOUR - len(self.pace.sent_at)), 0)
        sent = self._send(list(ready[:allowed]))
        if sent:
            time.sleep(SECONDS_TO_PROCESS)
            for submission in sent:
                self._ask(submission)

    def _send(self, submissions: list[Submission]) -> list[Submission]:
        submissions = [each for each in submissions if _prepare_xml(each)]
        if not submissions:
            return []
        key = self.client.security.get_public_key_certificate("SymmetricKeyEncryption")
        workflow = OnlineSessionWorkflow(self.client.sessions)
        session: Any = workflow.open_session(
            form_code=FormCode(system_code="FA (3)", schema_version="1-0E", value="FA"),
            public_certificate=key.certificate,
            public_key_id=key.public_key_id,
            access_token=self.access,
        )
        sent = []
        for submission in submissions:
            submission.sessions.append(session.reference_number)
            still_waiting = Submission.objects.filter(pk=submission.pk, status=Status.WAITING)
            if not still_waiting.update(sessions=submission.sessions, xml=submission.xml):
                continue
            self.pace.sent_at.append(self.now)
            self.pace.save(update_fields=["sent_at"])
            time.sleep(SECONDS_BETWEEN_REQUESTS)
            submission.reference = workflow.send_invoice(
                session_reference_number=session.reference_number,
                invoice_xml=bytes(submission.xml),
                encryption_data=session.encryption_data,
                access_token=self.access,
                offline_mode=submission.invoice.issue_date < warsaw.date_of(self.now),
            ).reference_number
            submission.status = Status.SENT
            submission.error = ""
            submission.save()
            sent.append(submission)
        workflow.close_session(session.reference_number, self.access)
        return sent

    def _ask(self, submission: Submission) -> None:
        sessions = self.client.sessions
        time.sleep(SECONDS_BETWEEN_REQUESTS)
        if submission.status == Status.SENT:
            answer = sessions.get_session_invoice_status(
                submission.sessions[-1], submission.reference, access_token=self.access
            )
            self._take_answer(submission, answer)
        if submission.status == Status.ACCEPTED:
            submission.receipt = sessions.get_session_invoice_upo_by_ksef(
                submission.sessions[-1], submission.ksef_number, access_token=self.access
            )
            submission.error = ""
            submission.save()

    @transaction.atomic
    def _take_answer(self, submission: Submission, answer: Any) -> None:
        status = answer.status
        number = answer.ksef_number
        first_session = (status.extensions or {}).get("originalSessionReferenceNumber")
        # A duplicate of our own earlier attempt is that attempt's success. Any other has merely the same number.
        if status.code == _DUPLICATE and first_session in submission.sessions:
            number = status.extensions["originalKsefNumber"]
            submission.sessions = [*submission.sessions, first_session]
        elif status.code in _PROCESSING:
            return
        elif status.code != 200:
            submission.status = Status.WAITING if status.code in _TRY_AGAIN else Status.REJECTED
            submission.error = f"{status.code} {status.description} {' '.join(status.details or ())}"[:1000]
            submission.save()
            return
        submission.status = Status.ACCEPTED
        submission.ksef_number = number
        submission.error = ""
        submission.save()
        invoice = submission.invoice
        digest = base64.urlsafe_b64encode(hashlib.sha256(submission.xml).digest())
        path = f"{invoice.seller['nip']}/{invoice.issue_date:%d-%m-%Y}/{digest.decode().rstrip('=')}"
        link = f"{self.connection.address('qr')}/invoice/{path}"
        InvoicePdf.objects.filter(invoice=invoice, awaits_ksef=True).update(
            awaits_ksef=False, ksef_number=number, ksef_link=link
        )


def _prepare_xml(submission: Submission) -> bool:
    """Render the XML if there is none yet, and return whether there is. Mark the submission rejected if not."""
    try:
        submission.xml = submission.xml or fa3.render(submission.invoice)
    except Refusal as refusal:
        submission.status = Status.REJECTED
        submission.error = str(refusal)
        submission.save()
    return bool(submission.xml)


@transaction.atomic
def withhold(submission: Submission) -> bool:
    """Let the PDF be made without KSeF, unless KSeF may have the invoice. Return whether it was released."""
    never_arrived = Q(status=Status.REJECTED) | Q(status=Status.WAITING, sessions=[])
    if not Submission.objects.filter(never_arrived, pk=submission.pk).update(status=Status.WITHHELD):
        return False
    InvoicePdf.objects.filter(invoice=submission.invoice_id, awaits_ksef=True).update(awaits_ksef=False)
    return True
