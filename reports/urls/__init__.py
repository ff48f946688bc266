from reports.urls import calibrations, certificates, history, validation

urlpatterns = [*history.urlpatterns, *calibrations.urlpatterns, *certificates.urlpatterns, *validation.urlpatterns]
