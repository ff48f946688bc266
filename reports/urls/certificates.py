from django.urls import path

from reports.views import certificates, numbers, seal

urlpatterns = [
    path("certificates/archive/", certificates.download_all, name="certificate-archive"),
    path("certificates/<int:pk>/", certificates.certificate, name="certificate"),
    path("certificates/<int:pk>/pdf/", certificates.pdf, name="certificate-pdf"),
    path("certificates/<int:pk>/dcc/", certificates.dcc, name="certificate-dcc"),
    path("calibrations/<int:pk>/draft/", certificates.draft_pdf, name="calibration-draft-pdf"),
    path("lab/seal/", seal.seal_page, name="lab-seal"),
    path("lab/numbers/", numbers.certificate_numbers, name="certificate-numbers"),
    path("check/<slug:token>/", certificates.check, name="certificate-check"),
]
