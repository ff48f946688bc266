from django.urls import path

from reports.views import validation

urlpatterns = [
    path("lab/validation/", validation.validation, name="validation"),
    path("lab/validation/<int:pk>.pdf", validation.report, name="validation-pdf"),
]
