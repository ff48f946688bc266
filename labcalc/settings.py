"""All settings, driven by the environment. docs/server.md lists the variables."""

import os
from collections.abc import Callable
from ipaddress import ip_address
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

import dj_database_url
from django.core.exceptions import ImproperlyConfigured
from tzlocal import get_localzone_name

from labcalc.assets import ASSETS
from labcalc.data_folder import DATABASE_FILE, data_folder, secret_key


def _setting(name: str, read: Callable[[str], Any], wanted: str, *, secret: bool = False) -> Any:
    """None if the variable is not set."""
    text = os.environ.get(name, "").strip()
    try:
        return read(text) if text else None
    except (ValueError, KeyError, OSError) as error:
        raise ImproperlyConfigured(f"{name} is {'not understood' if secret else repr(text)}. Give {wanted}.") from error


DATA_FOLDER = data_folder()
SECOND_BACKUP_FOLDER = _setting("LABCALC_BACKUP_FOLDER", lambda text: Path(text).expanduser().absolute(), "a folder")
SECRET_KEY = secret_key(DATA_FOLDER)
DEBUG = os.environ.get("LABCALC_DEBUG") == "1"
REDIS_URL = os.environ.get("REDIS_URL", "")

# The address that people type. Unset: this computer only. http: the lab's network. https: behind a TLS proxy.
PUBLIC_URL = os.environ.get("LABCALC_URL", "").strip().rstrip("/")
_public = urlsplit(PUBLIC_URL)
if PUBLIC_URL and (_public.scheme not in ("http", "https") or not _public.hostname or _public.path):
    raise ImproperlyConfigured(
        f"LABCALC_URL is {PUBLIC_URL!r}. Give an address with no path, "
        "such as http://lab-pc:8000 or https://labcalc.example.org."
    )
BEHIND_TLS_PROXY = _public.scheme == "https"
TRUSTED_PROXY = _setting("LABCALC_TRUSTED_PROXY", lambda text: str(ip_address(text)), "the proxy's IP address")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", *([_public.hostname] if _public.hostname else [])]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = BEHIND_TLS_PROXY
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = BEHIND_TLS_PROXY
SECURE_HSTS_SECONDS = 180 * 24 * 3600 if BEHIND_TLS_PROXY else 0

# A connection lasts for one request, so that a quiet server holds almost none.
_database = _setting("DATABASE_URL", dj_database_url.parse, "postgres://USER:PASSWORD@HOST/NAME", secret=True)
DATABASES: dict[str, Any] = {
    "default": _database or {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_FOLDER / DATABASE_FILE}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        # FULL: a certificate that was handed out must survive a power cut.
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
    }
else:
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 10)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

INSTALLED_APPS = [
    "labcalc.lab",
    "budgets",
    "reports",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "ninja",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "labcalc.lab.waiting.WaitingMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "labcalc.lab.access.AccessMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "labcalc.lab.views.errors.RenderingMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "labcalc.urls"
WSGI_APPLICATION = "labcalc.wsgi.application"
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
            ],
        },
    }
]
FORM_RENDERER = "labcalc.lab.forms.Renderer"

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 0  # revalidated on each use, so that no old script outlives an upgrade
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "script-src": ["'self'"],
        "style-src": ["'self'", "'unsafe-inline'"],  # Plotly styles its charts inline
        "img-src": ["'self'", "data:", "blob:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
DATA_UPLOAD_MAX_MEMORY_SIZE = 32 * 2**20  # a million readings fit
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000

AUTH_USER_MODEL = "lab.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "/"
CSRF_FAILURE_VIEW = "labcalc.lab.views.errors.stale_form"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_CALLABLE = "labcalc.lab.accounts.attempted_username"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
AXES_LOCKOUT_TEMPLATE = "lab/locked_out.html"

USE_I18N = False
_zone = _setting("LABCALC_TIME_ZONE", lambda text: ZoneInfo(text).key, "a time zone such as Europe/Warsaw or UTC")
TIME_ZONE = _zone or get_localzone_name() or "UTC"
LANGUAGE_CODE = "en"
FORMAT_MODULE_PATH = "labcalc.lab.locale"

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
