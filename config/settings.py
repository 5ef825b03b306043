"""Everything that differs between installations comes from the environment; docs/operating.md lists it."""

import hashlib
import os
from datetime import timedelta
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from celery.schedules import crontab
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from config.catalogues import compiled_locale_folder
from config.database import database
from config.environment import mail_settings, positive_number, redis_url, site_port, site_url
from config.home import ASSETS, find_home, secret_key
from config.https import behind_proxy
from config.operations.embedded.servers import Valkey
from config.operations.storage.choice import storages

django_stubs_ext.monkeypatch()
env = environ.Env()

TARYFA_HOME = find_home()
PORT = site_port()
SITE_URL = site_url(PORT)
SECRET_KEY = os.environ.get("TARYFA_SECRET_KEY") or secret_key(TARYFA_HOME)
DEBUG = env.bool("TARYFA_DEBUG", default=False)
ALLOWED_HOSTS = ["127.0.0.1", "localhost", urlsplit(SITE_URL).hostname or "localhost"]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SITE_URL.startswith("https:")
vars().update(behind_proxy(SITE_URL))

INSTALLED_APPS = [
    "config",
    "unfold",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.postgres",
    "django.contrib.staticfiles",
    "simple_history",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "decisions",
    "tariffs",
    "billing.accounts",
    "billing.metering",
    "billing.ledger",
    "billing.disclosures",
    "billing.invoices",
    "billing.ksef",
    "billing.impact",
    "billing.advice",
    "billing.desk",
    "billing.portal",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "config.content_policy.content_policy",
    "decisions.history.chain.seal_requests",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_otp.middleware.OTPMiddleware",
    "decisions.access.second_factor.require_codes",
    "decisions.history.context.record_requests",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "config.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "billing.portal.branding.brand",
            ],
            "libraries": {"taryfa": "common.web.display"},
        },
    }
]

database_url = os.environ.get("DATABASE_URL")
DATABASES = {"default": database(database_url, TARYFA_HOME)}
SIMPLE_HISTORY_HISTORY_CHANGE_REASON_USE_TEXT_FIELD = True
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

EMBEDDED_BROKER = not redis_url()
CELERY_BROKER_URL = (redis_url() or f"unix://{Valkey(TARYFA_HOME).socket}").replace("unix://", "redis+socket://")
# Installations may share a Redis, and a task's ids mean something only in its own database.
_installation = DATABASES["default"]["NAME"] if database_url else str(TARYFA_HOME)
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "global_keyprefix": f"taryfa-{hashlib.sha256(_installation.encode()).hexdigest()[:12]}:",
    "socket_connect_timeout": 5,
}
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_ACKS_LATE = True
CELERY_TASK_REJECT_ON_WORKER_LOST = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_DEFAULT_QUEUE = "billing"
CELERY_TASK_QUEUES: dict[str, dict[str, str]] = {"billing": {}, "pdf": {"routing_key": "pdf"}}
CELERY_TASK_ROUTES = {"billing.invoices.tasks.make_pdfs": {"queue": "pdf"}}
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_CONCURRENCY = positive_number("TARYFA_WORKERS", default=min(os.cpu_count() or 1, 4))
_sweep_seconds = positive_number("TARYFA_SWEEP_SECONDS", default=60)
CELERY_BEAT_SCHEDULE = {
    app: {"task": f"{app}.tasks.sweep", "schedule": _sweep_seconds, "options": {"expires": 55}}
    for app in ("decisions", "billing.accounts", "billing.invoices", "billing.impact", "billing.ksef")
}
# Hourly, so that a site that was down at seven loses no day.
CELERY_BEAT_SCHEDULE["reminders"] = {"task": "billing.ledger.tasks.issue_reminders", "schedule": crontab(0, "7-19")}
CELERY_IMPORTS = ["config.operations.agreement"]
CELERY_TIMEZONE = "Europe/Warsaw"
PDF_SECONDS = positive_number("TARYFA_PDF_SECONDS", default=120)
CELERY_BEAT_SCHEDULER = "celery.beat:Scheduler"

AUTH_USER_MODEL = "decisions.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
# By login, not by network address: behind a proxy everyone has the same one.
AXES_LOCKOUT_PARAMETERS = ["username"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]
AXES_USERNAME_CALLABLE = "decisions.access.signing_in.login_name"
AXES_LOCKOUT_CALLABLE = "decisions.access.signing_in.locked_out"
AXES_ENABLE_ADMIN = False
AXES_DISABLE_ACCESS_LOG = True
OTP_TOTP_ISSUER = "Taryfa"
LOGIN_URL = "portal:login"
LOGIN_REDIRECT_URL = "portal:home"
PASSWORD_RESET_TIMEOUT = 2 * 3600

LANGUAGE_CODE = "pl"
LANGUAGES = [("pl", "Polski"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LOCALE_PATHS = [compiled_locale_folder(TARYFA_HOME)]
FORMAT_MODULE_PATH = "config.formats"
TIME_ZONE = "Europe/Warsaw"
USE_TZ = True

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True
STORAGES = storages(os.environ)
MEDIA_ROOT = TARYFA_HOME / "files"
# Stored files are served by one view, which checks who is asking.
MEDIA_URL = "/admin/files/"
FILE_UPLOAD_PERMISSIONS = 0o600
FILE_UPLOAD_DIRECTORY_PERMISSIONS = 0o700
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

MAIL_IS_SET_UP = bool(os.environ.get("EMAIL_URL"))
if MAIL_IS_SET_UP:
    vars().update(mail_settings())
else:
    EMAIL_BACKEND = "django.core.mail.backends.filebased.EmailBackend"
    EMAIL_FILE_PATH = TARYFA_HOME / "mail"
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = os.environ.get("TARYFA_MAIL_FROM") or "taryfa@localhost"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"private": {"()": "config.operations.logs.formatter.PrivateFormatter"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "private"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django": {"handlers": [], "level": "ERROR"}, "axes": {"level": "ERROR"}},
}

UNFOLD = {
    "SITE_TITLE": "Taryfa",
    "SITE_HEADER": "Taryfa",
    "SITE_SUBHEADER": _("Tariffs and billing"),
    "SITE_SYMBOL": "bolt",
    "SITE_URL": None,
    "SITE_FAVICONS": [{"rel": "icon", "type": "image/svg+xml", "href": f"{STATIC_URL}favicon.svg"}],
    "SHOW_LANGUAGES": True,
    "STYLES": [f"{STATIC_URL}admin.css", f"{STATIC_URL}tariff.css"],
    "ACCOUNT": {
        "navigation": [
            {"title": _("Change password"), "link": reverse_lazy("admin:password_change")},
            {"title": _("Sign-in codes"), "link": reverse_lazy("sign_in_code")},
        ]
    },
    "SIDEBAR": {"navigation": "billing.dashboard.navigation.sidebar"},
    "DASHBOARD_CALLBACK": "billing.dashboard.first_page.context",
    "COLORS": {
        "primary": {
            "50": "#effaf9",
            "100": "#d3f1ee",
            "200": "#a8e2dd",
            "300": "#72cbc6",
            "400": "#41aeaa",
            "500": "#1f908e",
            "600": "#0f7373",
            "700": "#105c5d",
            "800": "#124a4c",
            "900": "#133e40",
            "950": "#062325",
        }
    },
}
