from django.urls import path

from budgets.views import results, results_changes

_REVISION = "budgets/<int:pk>/revisions/<int:number>/"

urlpatterns = [
    path("budgets/", results.budgets, name="budgets"),
    path("budgets/<int:pk>/", results.budget, name="budget"),
    path("budgets/<int:pk>/compare/", results.compare, name="budget-compare"),
    path(_REVISION, results.budget, name="revision"),
    path(f"{_REVISION}export.<slug:kind>", results.export, name="revision-export"),
    path(f"{_REVISION}restore/", results_changes.restore, name="revision-restore"),
    path(f"{_REVISION}exclude/", results_changes.exclude_reading, name="exclude-reading"),
    path(f"{_REVISION}adaptive/", results_changes.run_adaptively, name="revision-adaptive"),
    path(f"{_REVISION}run/", results_changes.run_again, name="revision-run"),
]
