from reports.urls import calibrations, certificates, history, procedures, validation

urlpatterns = [
    *history.urlpatterns,
    *procedures.urlpatterns,
    *calibrations.urlpatterns,
    *certificates.urlpatterns,
    *validation.urlpatterns,
]
