from budgets.urls import editor, jobs, records, results

urlpatterns = [*editor.urlpatterns, *results.urlpatterns, *jobs.urlpatterns, *records.urlpatterns]
