"""Addresses for machines: the health check and Plotly's script."""

import gzip
from functools import cache
from importlib.metadata import version
from importlib.resources import files

from django.http import HttpRequest, HttpResponse
from django.views.decorators.cache import cache_control
from django.views.decorators.http import etag
from django.views.decorators.vary import vary_on_headers

from labcalc.lab import health
from labcalc.lab.access import public

PLOTLY_PATH = "assets/plotly.min.js"  # static/js/charts/plot.js asks for it when a page first draws a chart


@public
def healthz(request: HttpRequest) -> HttpResponse:
    trouble = health.trouble()
    return HttpResponse(f"{trouble or 'ok'}\n", status=503 if trouble else 200, content_type="text/plain")


@public
@cache_control(public=True, no_cache=True)
@vary_on_headers("Accept-Encoding")
@etag(lambda request: f'W/"{version("plotly")}"')
def plotly_script(request: HttpRequest) -> HttpResponse:
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        return HttpResponse(_packed_plotly(), content_type="text/javascript", headers={"Content-Encoding": "gzip"})
    return HttpResponse(gzip.decompress(_packed_plotly()), content_type="text/javascript")


@cache
def _packed_plotly() -> bytes:
    return gzip.compress(files("plotly").joinpath("package_data/plotly.min.js").read_bytes(), compresslevel=6)
