from django.urls import path

from reports.views import calibration_editor as editor
from reports.views import calibration_start as start
from reports.views import calibration_steps as steps
from reports.views import calibrations, capabilities

urlpatterns = [
    path("calibrations/", calibrations.calibrations, name="calibrations"),
    path("calibrations/new/", editor.new, name="calibration-new"),
    path("calibrations/new/like/<int:pk>/", start.several, name="calibration-several"),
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
    path(
        "calibrations/<int:pk>/revisions/<int:number>/worksheet/", calibrations.worksheet, name="calibration-worksheet"
    ),
    path("calibrations/<int:pk>/points/", steps.keep_points, name="calibration-keep-points"),
    path("calibrations/<int:pk>/evaluate/", steps.evaluate_again, name="calibration-evaluate"),
    path("calibrations/<int:pk>/submit/", steps.submit, name="calibration-submit"),
    path("calibrations/<int:pk>/return/", steps.send_back, name="calibration-return"),
    path("calibrations/<int:pk>/issue/", steps.issue, name="calibration-issue"),
    path("calibrations/<int:pk>/discard/", steps.discard, name="calibration-discard"),
    path("certificates/<int:pk>/amend/", steps.amend, name="certificate-amend"),
    path("certificates/<int:pk>/withdraw/", steps.withdraw, name="certificate-withdraw"),
    path("lab/capabilities/", capabilities.capabilities, name="capabilities"),
    path("lab/capabilities/new/", capabilities.edit_capability, name="capability-new"),
    path("lab/capabilities/<int:pk>/", capabilities.edit_capability, name="capability"),
]
