"""What the API's operations share: tokens and roles, paged lists, and the one shape of errors."""

from collections.abc import Iterator
from typing import Annotated, Any, TypeVar

from django.core.exceptions import PermissionDenied, RequestDataTooBig
from django.db.models import Model, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from ninja import NinjaAPI, Schema
from ninja.errors import AuthenticationError, HttpError, ValidationError
from ninja.pagination import LimitOffsetPagination
from ninja.parser import Parser
from ninja.security import HttpBearer
from pydantic import Field

from labcalc.engine.errors import BudgetError, Problem, path_of
from labcalc.engine.schema.checking import parse_json, refuse
from labcalc.lab.access import refusal, require
from labcalc.lab.accounts import token_user
from labcalc.lab.http import public_url
from labcalc.lab.models import Role, User
from labcalc.lab.search import matching
from labcalc.lab.views.errors import bad_request

Row = TypeVar("Row", bound=Model)

LONGEST_PAGE = 500
Id = Annotated[int, Field(ge=1, le=2**63 - 1)]
StrictId = Annotated[Id, Field(strict=True)]


class BearerToken(HttpBearer):
    """Lets in the holder of a token who has at least `role`. A browser's session counts for nothing here."""

    def __init__(self, role: Role) -> None:
        super().__init__()
        self.role = role

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if user := token_user(token.strip()):
            require(user, self.role)
            request.user = user
        return user


READ, WRITE = BearerToken(Role.VIEWER), BearerToken(Role.TECHNICIAN)


class Error(Schema):
    path: str = Field(description="The field at fault, such as inputs[2].sources[0].k; empty for the whole request.")
    message: str


class Errors(Schema):
    errors: list[Error]


class Record(Schema):
    id: int
    url: str = Field(description="Its page in the browser.")

    @staticmethod
    def resolve_url(row: Any, context: dict[str, Any]) -> str:
        return public_url(context["request"], row.get_absolute_url())


class Search(Schema):
    q: str = Field("", max_length=200, description="Words that must all occur. Case and accents are ignored.")


class OfInstrument(Search):
    instrument: Id | None = None


class Paging(LimitOffsetPagination):
    """Oldest first, so that records added meanwhile do not shift the pages."""

    class Input(Schema):
        limit: int = Field(100, ge=1, le=LONGEST_PAGE)
        offset: int = Field(0, ge=0, le=10**9)

    def __init__(self, **options: Any) -> None:
        super().__init__(max_limit=LONGEST_PAGE, **options)

    def paginate_queryset(self, queryset: QuerySet, pagination: Any, request: HttpRequest, **params: Any) -> Any:
        return super().paginate_queryset(queryset.order_by("pk"), pagination, request, **params)


class StrictJson(Parser):
    def parse_body(self, request: HttpRequest) -> dict[str, Any]:
        """Refuses what no database could keep: NaN, a repeated field, NUL and half of a surrogate pair."""
        if not request.body.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"{"):
            raise refuse("", "The body must be a JSON object, in UTF-8.")
        return parse_json(request.body)


def check_query(request: HttpRequest, *known: str) -> None:
    """A misspelt filter must not pass for none: a script would go on with the wrong record."""
    if unknown := next((name for name in request.GET if name not in known), None):
        raise refuse(unknown[:100], f"This is not a parameter here. Known: {', '.join(known)}.")


def narrowed(request: HttpRequest, rows: QuerySet[Row], filters: Schema, *, but: str = "") -> QuerySet[Row]:
    """The rows that have each filter's value, `but` one that the caller applies."""
    check_query(request, *type(filters).model_fields, *Paging.Input.model_fields)
    wanted = filters.model_dump(exclude_none=True, exclude={but})
    return matching(rows, wanted.pop("q", "")).filter(**wanted)


def named(rows: QuerySet[Row], pk: int, path: str) -> Row:
    """The record that a field of the request names."""
    if (row := rows.filter(pk=pk).first()) is None:
        raise refuse(path, f"There is no {rows.model._meta.verbose_name} with the id {pk}.")
    return row


def handle_errors(api: NinjaAPI) -> None:
    for kind in (BudgetError, ValidationError, HttpError, Http404, PermissionDenied):
        api.add_exception_handler(kind, _response)


def _response(request: HttpRequest, error: Any) -> HttpResponse:
    if isinstance(error, HttpError) and isinstance(error.__cause__, BudgetError | RequestDataTooBig):
        error = error.__cause__  # ninja wraps whatever the parser raises
    match error:
        case RequestDataTooBig():
            return bad_request(request, error)
        case BudgetError():
            return JsonResponse(error.to_dict(), status=422)
        case ValidationError():
            return JsonResponse(BudgetError(_problems(error)).to_dict(), status=422)
        case AuthenticationError():
            response = refusal("Send a valid token in the header “Authorization: Bearer TOKEN”.", 401)
            response["WWW-Authenticate"] = "Bearer"
            return response
        case HttpError():
            return refusal(error.message, error.status_code)
        case PermissionDenied():
            return refusal(str(error), 403)
    return refusal("There is no record with this id.", 404)


def _problems(error: ValidationError) -> Iterator[Problem]:
    for each in error.errors[:100]:
        source, *place = each["loc"]
        keys = place[1:] if source == "body" else place  # a body's first key is the name of the view's argument
        path = path_of(key if isinstance(key, int) else key[:100] for key in keys)
        complaint = {"extra_forbidden": "this is not a known field", "missing": "this is missing"}.get(each["type"])
        text = complaint or each["msg"].removeprefix("Value error, ").replace("Input should", "it must")
        yield Problem(path, f"{path or 'The body'}: {text}.")
