from django.urls import include, path

from labcalc import api

urlpatterns = [
    path("", include("labcalc.lab.urls")),
    path("", include("budgets.urls")),
    path("", include("reports.urls")),
    path("api/", api.urls),
]

handler400 = "labcalc.lab.views.errors.bad_request"
handler403 = "labcalc.lab.views.errors.forbidden"
handler404 = "labcalc.lab.views.errors.not_found"
handler500 = "labcalc.lab.views.errors.server_error"
