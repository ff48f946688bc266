from django.urls import path

from budgets.views import records

urlpatterns = [
    path("customers/", records.customers, name="customers"),
    path("customers/new/", records.edit_customer, name="customer-new"),
    path("customers/<int:pk>/edit/", records.edit_customer, name="customer-edit"),
    path("instruments/", records.instruments, name="instruments"),
    path("instruments/new/", records.new_instrument, name="instrument-new"),
    path("instruments/<int:pk>/edit/", records.edit_instrument, name="instrument-edit"),
    path("standards/", records.standards, name="standards"),
    path("standards/new/", records.new_instrument, {"is_standard": True}, name="standard-new"),
    path("standards/<int:pk>/certificates/new/", records.add_standard_certificate, name="standard-certificate-new"),
    path(
        "standards/<int:pk>/certificates/<int:replaces>/correct/",
        records.add_standard_certificate,
        name="standard-certificate-correct",
    ),
]
