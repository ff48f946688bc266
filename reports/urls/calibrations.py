from django.urls import path

from reports.views import calibration_editor as editor
from reports.views import calibrations, capabilities

urlpatterns = [
    path("calibrations/", calibrations.calibrations, name="calibrations"),
    path("calibrations/new/", editor.new, name="calibration-new"),
    path("calibrations/check/", editor.check, name="calibration-check"),
    path("calibrations/read/", editor.read_file, name="calibration-read"),
    path("calibrations/<int:pk>/", calibrations.calibration, name="calibration"),
    path("calibrations/<int:pk>/edit/", editor.edit, name="calibration-edit"),
    path("calibrations/<int:pk>/revisions/<int:number>/", calibrations.calibration, name="calibration-revision"),
    path(
        "calibrations/<int:pk>/revisions/<int:number>/points/<int:point>/",
        calibrations.point_budget,
        name="calibration-point",
    ),
    path("calibrations/<int:pk>/evaluate/", calibrations.evaluate_again, name="calibration-evaluate"),
    path("calibrations/<int:pk>/submit/", calibrations.submit, name="calibration-submit"),
    path("calibrations/<int:pk>/return/", calibrations.send_back, name="calibration-return"),
    path("calibrations/<int:pk>/issue/", calibrations.issue, name="calibration-issue"),
    path("calibrations/<int:pk>/discard/", calibrations.discard, name="calibration-discard"),
    path("certificates/<int:pk>/amend/", calibrations.amend, name="certificate-amend"),
    path("certificates/<int:pk>/withdraw/", calibrations.withdraw, name="certificate-withdraw"),
    path("lab/capabilities/", capabilities.capabilities, name="capabilities"),
    path("lab/capabilities/new/", capabilities.edit_capability, name="capability-new"),
    path("lab/capabilities/<int:pk>/", capabilities.edit_capability, name="capability"),
]
