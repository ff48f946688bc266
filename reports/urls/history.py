from django.urls import path

from reports.views import history

urlpatterns = [
    path("", history.home, name="home"),
    path("search/", history.search, name="search"),
    path("certificates/", history.certificates, name="certificates"),
    path("instruments/<int:pk>/", history.instrument, name="instrument"),
    path("customers/<int:pk>/", history.customer, name="customer"),
]
