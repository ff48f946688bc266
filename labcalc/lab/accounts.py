"""How people get in: the first account's link, password links and API tokens. There is no default password."""

import hashlib
import secrets
import unicodedata
from typing import Any

from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.http import urlsafe_base64_encode

from labcalc.lab import audit
from labcalc.lab.models import Role, Token, User


class _PasswordLinks(PasswordResetTokenGenerator):
    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        ended = user.access_ended_at.timestamp() if user.access_ended_at else ""
        return f"{super()._make_hash_value(user, timestamp)}{ended}"


password_links = _PasswordLinks()


def needs_setup() -> bool:
    """True until an admin can sign in. The last such admin cannot be removed, so the link works once."""
    return not User.objects.filter(role=Role.ADMIN, is_active=True).exclude(password__startswith="!").exists()


def setup_key() -> str:
    return salted_hmac("labcalc.setup", "first account", algorithm="sha256").hexdigest()[:32]


def setup_path() -> str:
    return reverse("setup", args=[setup_key()])


def password_path(user: User) -> str:
    """A link with which the person chooses a password, so that no admin ever knows it. It works once."""
    person = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("choose-password", args=[person, password_links.make_token(user)])


def attempted_username(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """All spellings of a name share one count of failed sign-ins."""
    name = (credentials or request.POST).get("username") or ""
    return unicodedata.normalize("NFKC", name).strip().upper().lower().replace("\0", "")[:150]


def make_token(user: User, *, label: str, by: User | None) -> str:
    secret = f"lc_{secrets.token_urlsafe(32)}"
    audit.save(Token(user=user, label=label, digest=_digest(secret)), by=by, on=user)
    return secret


def revoke_token(token: Token, *, by: User) -> None:
    if token.revoked_at is None:
        token.revoked_at = timezone.now()
        audit.save(token, by=by, action="revoked", on=token.user)


def end_access(user: User, *, by: User) -> None:
    """The person's sessions, password links and tokens stop working for good. The caller saves the person."""
    user.access_ended_at = timezone.now()
    for token in user.tokens.filter(revoked_at=None):
        revoke_token(token, by=by)


def token_user(secret: str) -> User | None:
    return User.objects.filter(is_active=True, tokens__digest=_digest(secret), tokens__revoked_at=None).first()


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
