from reports.urls import calibrations, certificates, history, upkeep

urlpatterns = [*history.urlpatterns, *calibrations.urlpatterns, *certificates.urlpatterns, *upkeep.urlpatterns]
