"""An issued certificate's page and files, the draft's PDF, and the public check."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from labcalc.lab.access import Request, allow, public
from labcalc.lab.http import download
from labcalc.lab.models import Role
from reports.calibration import content_of
from reports.certificate import certificate_pdf
from reports.certificate.archive import MOST_CERTIFICATES, archive
from reports.certificate.content import Content
from reports.certificate.layout import results_context
from reports.certificate.particulars import particulars
from reports.history.certificates import CertificateFilter
from reports.history.impact import doubts_about
from reports.models import Calibration, Certificate, CertificateFile


@allow(Role.VIEWER)
@require_safe
def certificate(request: Request, pk: int) -> HttpResponse:
    related = (
        "instrument",
        "customer",
        "replaces",
        "replacement",
        "withdrawal__by",
        "revision__budget_revision__budget",
    )
    found = get_object_or_404(Certificate.objects.with_status().select_related(*related), pk=pk)
    stated = Content.from_stored(CertificateFile.objects.only("content").get(certificate=found).content)
    # The pages are in English, whatever the certificate's language.
    content = stated.model_copy(update={"language": "en"})
    open_ = found.amendments.exclude(status__in=(Calibration.Status.ISSUED, Calibration.Status.DISCARDED))
    context = {
        **results_context(content),
        **particulars(content),
        "title": str(found),
        "certificate": found,
        "content": stated,
        "amendment": open_.first(),
        "doubts": doubts_about(found) if found.status == "valid" else [],
        "uses": found.standard_uses.select_related("standard_certificate__standard").order_by("pk"),
    }
    return render(request, "certificate/page.html", context)


@allow(Role.VIEWER)
@require_safe
def pdf(request: Request, pk: int) -> HttpResponse:
    return stored_file(pk, "pdf", inline="view" in request.GET)


@allow(Role.VIEWER)
@require_safe
def dcc(request: Request, pk: int) -> HttpResponse:
    return stored_file(pk, "xml")


def stored_file(pk: int, kind: str, *, inline: bool = False) -> HttpResponse:
    """The bytes that were issued: nothing is rendered again."""
    files = CertificateFile.objects.select_related("certificate").only("certificate__number", kind)
    file = get_object_or_404(files, certificate__pk=pk)
    name = f"certificate-{file.certificate.number}.{kind}"
    return download(bytes(getattr(file, kind)), name, f"application/{kind}", inline=inline)


@allow(Role.VIEWER)
@require_safe
def download_all(request: Request) -> HttpResponseBase:
    """The certificates that the list's filters find."""
    rows = CertificateFilter(request.GET, Certificate.objects.with_status()).rows()
    found = list(rows.order_by("pk")[: MOST_CERTIFICATES + 1])
    if not 0 < len(found) <= MOST_CERTIFICATES:
        too_many = f"An archive holds at most {MOST_CERTIFICATES} certificates. Narrow the list, for example by date."
        messages.error(request, too_many if found else "No certificate matches, so there is nothing to download.")
        return redirect(f"{reverse('certificates')}?{request.GET.urlencode()}")
    headers = {"Content-Disposition": 'attachment; filename="certificates.zip"'}
    return StreamingHttpResponse(archive(found), content_type="application/zip", headers=headers)


@allow(Role.VIEWER)
@require_safe
def draft_pdf(request: Request, pk: int) -> HttpResponse:
    calibration = get_object_or_404(Calibration, pk=pk)
    if hasattr(calibration, "certificate") and not request.GET.get("revision"):
        return redirect("certificate-pdf", calibration.certificate.pk)  # a draft would state today's records
    revisions = calibration.revisions.order_by("-number")
    if wanted := request.GET.get("revision"):
        revisions = revisions.filter(number=int(wanted) if wanted.isdecimal() and len(wanted) < 10 else 0)
    revision = get_object_or_404(revisions[:1])
    name = f"draft-{pk}-revision-{revision.number}.pdf"
    return download(certificate_pdf(content_of(revision)), name, "application/pdf", inline=True)


@public
@require_safe
def check(request: HttpRequest, token: str) -> HttpResponse:
    """Rendered without the request, so that it shows the same few facts to everybody."""
    found = Certificate.objects.with_status().filter(token=token).first()
    seal = found and CertificateFile.objects.only("content").get(certificate=found).content.get("seal")
    response = render(
        None, "certificate/check.html", {"certificate": found, "seal": seal}, status=200 if found else 404
    )
    response["X-Robots-Tag"] = "noindex, nofollow"
    return response
