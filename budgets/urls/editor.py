from django.urls import path

from budgets.views import editor, editor_files

urlpatterns = [
    path("budgets/new/", editor.new, name="budget-new"),
    path("budgets/<int:pk>/edit/", editor.edit, name="budget-edit"),
    path("budgets/editor/preview/", editor.preview, name="budget-preview"),
    path("budgets/editor/save/", editor.save, name="budget-save"),
    path("budgets/editor/choices/", editor.offer, name="budget-choices"),
    path("budgets/editor/readings/", editor_files.readings, name="budget-read-readings"),
    path("budgets/editor/table/", editor_files.table, name="budget-read-table"),
]
