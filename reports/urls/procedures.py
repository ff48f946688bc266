from django.urls import path

from reports.views import procedure_editor, procedures

_REVISION = "procedures/<int:pk>/revisions/<int:number>/"

urlpatterns = [
    path("procedures/", procedures.procedures, name="procedures"),
    path("procedures/new/", procedure_editor.new, name="procedure-new"),
    path("procedures/<int:pk>/edit/", procedure_editor.edit, name="procedure-edit"),
    path("procedures/editor/trial/", procedure_editor.trial, name="procedure-trial"),
    path("procedures/editor/save/", procedure_editor.save, name="procedure-save"),
    path("procedures/editor/standard/", procedure_editor.standard, name="procedure-standard"),
    path("procedures/import/", procedures.import_file, name="procedure-import"),
    path("procedures/shipped/<slug:name>/", procedures.shipped_procedure, name="procedure-shipped"),
    path("procedures/<int:pk>/", procedures.procedure, name="procedure"),
    path("procedures/<int:pk>/compare/", procedures.comparison, name="procedure-compare"),
    path("procedures/<int:pk>/retire/", procedures.retire, name="procedure-retire"),
    path(_REVISION, procedures.procedure, name="procedure-revision"),
    path(f"{_REVISION}approve/", procedures.approve, name="procedure-approve"),
    path(f"{_REVISION}export/", procedures.export, name="procedure-export"),
]
