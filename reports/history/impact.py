"""The certificates that relied on a standard while it may have been out of tolerance."""

from django.db.models import QuerySet

from budgets.equipment.states import casts_doubt, versions
from budgets.models import StandardState
from reports.models import Certificate, ImpactDecision, StandardUse
from reports.models.certificates import CertificateQuerySet


def findings() -> QuerySet[StandardState]:
    return StandardState.objects.filter(correction=None, doubted_from__isnull=False).select_related("standard")


def affected(finding: StandardState) -> CertificateQuerySet:
    doubted = [x for x in finding.standard.standard_certificates.defer("document") if casts_doubt(finding, x)]
    uses = StandardUse.objects.filter(standard_certificate__in=doubted)
    found = Certificate.objects.filter(pk__in=uses.values("certificate"), calibrated_on__gte=finding.doubted_from)
    return found.order_by("calibrated_on", "pk")


def doubts_about(certificate: Certificate) -> list[tuple[StandardState, ImpactDecision | None]]:
    """The findings that affect it, each with the latest decision on it."""
    standards = certificate.standard_uses.values("standard_certificate__standard")
    found = (x for x in findings().filter(standard__in=standards) if affected(x).filter(pk=certificate.pk).exists())
    return [(finding, decisions(finding).filter(certificate=certificate).order_by("pk").last()) for finding in found]


def decisions(finding: StandardState) -> QuerySet[ImpactDecision]:
    """Oldest first. Those made before the finding's entry was corrected still count."""
    return ImpactDecision.objects.filter(finding__in=versions(finding))


def undecided(finding: StandardState) -> CertificateQuerySet:
    """One that is withdrawn or replaced needs no decision."""
    return affected(finding).valid().exclude(pk__in=decisions(finding).values("certificate"))
