from django.urls import path

from reports.views import capabilities, due, history, standards

urlpatterns = [
    path("", history.home, name="home"),
    path("search/", history.search, name="search"),
    path("certificates/", history.certificates, name="certificates"),
    path("certificates/labels/", due.labels, name="labels"),
    path("certificates/<int:pk>/as-standard/", standards.adopt, name="certificate-as-standard"),
    path("instruments/due/", due.due, name="due"),
    path("instruments/<int:pk>/", history.instrument, name="instrument"),
    path("standards/<int:pk>/states/<int:entry>/", standards.impact, name="standard-impact"),
    path("lab/capabilities/import/", capabilities.import_capabilities, name="capability-import"),
    path("customers/<int:pk>/", history.customer, name="customer"),
]
