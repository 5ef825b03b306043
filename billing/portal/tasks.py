"""The background task that mails a link to reset a password."""

from celery import shared_task
from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from decisions.models import User


@shared_task(autoretry_for=[OSError], retry_backoff=30)
def mail_reset_link(user_id: int) -> None:
    for user in User.objects.filter(pk=user_id, is_active=True):
        url_args = [urlsafe_base64_encode(b"%d" % user.pk), default_token_generator.make_token(user)]
        body = render_to_string(
            "mail/reset.txt", {"url": settings.SITE_URL + reverse("portal:new_password", args=url_args)}
        )
        send_mail("Nowe hasło / A new password", body, None, [user.email])
