"""The HTTP API, put together from the apps' operations. docs/api.md is its manual."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpRequest, HttpResponse
from ninja import NinjaAPI, Swagger

import budgets.api
import budgets.procedures.api
import reports.api
from labcalc import __version__
from labcalc.engine.schema.document import Budget
from labcalc.lab.access import API_NAMESPACE, public, refusal
from labcalc.lab.api import BearerToken, Errors, StrictJson, handle_errors
from labcalc.lab.models import Role

_REFERENCE = "#/components/schemas/{model}"
_REFUSED = {
    "description": "Refused. 401: no valid token. 403: the role is too low. 404: no such record. "
    "409: not in this state. 413: too large. 422: a fault in the request.",
    "content": {"application/json": {"schema": {"$ref": _REFERENCE.format(model="Errors")}}},
}
_EXAMPLE = {
    "title": "Example: a micrometer at 20 mm",
    "model": ["e = l - lw"],
    "outputs": [{"name": "e", "unit": "µm"}],
    "inputs": [
        {"name": "l", "unit": "mm", "sources": [{"kind": "readings", "values": [20.001, 20.002, 20.001, 20.0]}]},
        {"name": "lw", "value": 20.0002, "unit": "mm", "sources": [{"kind": "normal", "U": "0.1 µm", "k": 2}]},
    ],
}


class Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Any) -> str:
        """Generated clients name their methods after this, so it leaves out the module."""
        return operation.view_func.__name__

    def get_openapi_schema(self, **options: Any) -> Any:
        """With the budget document and the errors, which ninja does not see."""
        schema = super().get_openapi_schema(**options)
        models = schema["components"]["schemas"]
        for model in (Budget, Errors):
            own = model.model_json_schema(ref_template=_REFERENCE)
            models |= own.pop("$defs") | {model.__name__: own}
        models["Budget"]["examples"] = [_EXAMPLE]
        for path in schema["paths"].values():
            for operation in path.values():
                operation["responses"]["4XX"] = _REFUSED
        return schema


def _refusing_other_methods(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """Ninja answers a wrong method in plain text."""

    @wraps(view)
    def wrapper(request: HttpRequest, **arguments: Any) -> HttpResponse:
        response = view(request, **arguments)
        if response.status_code != 405:
            return response
        answer = refusal(f"This address takes only {response['Allow']}.", 405)
        answer["Allow"] = response["Allow"]
        return answer

    return wrapper


api = Api(
    title="labcalc",
    version=__version__,
    description="Make a token on your account's page, or with `labcalc token NAME`. It has your role: "
    "a viewer may read and evaluate, and a technician may also create.",
    urls_namespace=API_NAMESPACE,
    auth=BearerToken(Role.ADMIN),  # for an operation that forgets to name its own
    parser=StrictJson(),
    docs=Swagger(settings={"validatorUrl": None, "defaultModelsExpandDepth": 0}),
    docs_decorator=public,  # they describe the program, and hold nothing of the lab's
)
handle_errors(api)
api.add_router("", budgets.api.router)
api.add_router("", budgets.procedures.api.router)
api.add_router("", reports.api.router)

urls: Any = api.urls
for pattern in urls[0]:
    pattern.callback = _refusing_other_methods(pattern.callback)
