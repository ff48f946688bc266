from django.urls import path

from budgets.views import editor

urlpatterns = [
    path("budgets/new/", editor.new, name="budget-new"),
    path("budgets/<int:pk>/edit/", editor.edit, name="budget-edit"),
]
