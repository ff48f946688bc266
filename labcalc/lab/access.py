"""Who may do what. Pages and API operations declare a role; one that declares none is closed to everybody."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.cache import patch_cache_control
from django.utils.deprecation import MiddlewareMixin

from labcalc.lab.models import Role, User

View = TypeVar("View", bound=Callable[..., Any])
API_NAMESPACE = "api"


class Request(HttpRequest):
    """A request that has passed the check, so that its user is a real person."""

    user: User


@dataclass(frozen=True)
class LeastRoles:
    """The least role that may read (GET, HEAD) and write (all else). None: no sign-in needed."""

    read: Role | None
    write: Role | None


def allow(role: Role, *, write: Role | None = None) -> Callable[[View], View]:
    """Declare a view's least role, and a higher one for POST if it has one. Put it outermost."""
    return lambda view: _declare(view, LeastRoles(role, write or role))


def public(view: View) -> View:
    return _declare(view, LeastRoles(None, None))


def require(user: User, role: Role) -> None:
    if not user.has_role(role):
        raise PermissionDenied(f"This needs the role of {role.value}. Yours is {user.role}.")


def wants_json(request: HttpRequest) -> bool:
    return request.path.startswith("/api/") or request.headers.get("X-Requested-With") == "fetch"


def refusal(message: str, status: int) -> JsonResponse:
    return JsonResponse({"errors": [{"path": "", "message": message}]}, status=status)


class AccessMiddleware(MiddlewareMixin):
    def process_view(self, request: HttpRequest, view: Callable[..., Any], *_: object) -> HttpResponse | None:
        rule: LeastRoles | None = getattr(view, "access", None)
        if rule is None:
            if request.resolver_match and request.resolver_match.namespace == API_NAMESPACE:
                return None  # each operation's token check calls require()
            raise PermissionDenied("This page is not open to any role.")
        role = rule.read if request.method in ("GET", "HEAD") else rule.write
        if role is None:
            return None
        if isinstance(request.user, User):
            require(request.user, role)
            return None
        if wants_json(request):
            return refusal("You are signed out. Sign in again to go on.", 401)
        return redirect_to_login(request.get_full_path())

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        if not response.has_header("Cache-Control"):
            patch_cache_control(response, private=True, no_cache=True)
        return response


def _declare(view: View, rule: LeastRoles) -> View:
    view.access = rule  # type: ignore[attr-defined]
    return view
