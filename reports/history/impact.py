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


def decisions(finding: StandardState) -> QuerySet[ImpactDecision]:
    """Oldest first. Those made before the finding's entry was corrected still count."""
    return ImpactDecision.objects.filter(finding__in=versions(finding))


def undecided(finding: StandardState) -> CertificateQuerySet:
    """One that is withdrawn or replaced needs no decision."""
    return affected(finding).valid().exclude(pk__in=decisions(finding).values("certificate"))
