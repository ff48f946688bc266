from django.urls import path

from budgets.views import attachments, instrument_types, records, register_imports, standards

urlpatterns = [
    path("customers/", records.customers, name="customers"),
    path("customers/new/", records.edit_customer, name="customer-new"),
    path("customers/<int:pk>/edit/", records.edit_customer, name="customer-edit"),
    path("instruments/", records.instruments, name="instruments"),
    path("instruments/new/", records.new_instrument, name="instrument-new"),
    path("instruments/<int:pk>/edit/", records.edit_instrument, name="instrument-edit"),
    path("instruments/types/", instrument_types.types, name="instrument-types"),
    path("instruments/types/new/", instrument_types.edit, name="instrument-type-new"),
    path("instruments/types/<int:pk>/", instrument_types.show, name="instrument-type"),
    path("instruments/types/<int:pk>/edit/", instrument_types.edit, name="instrument-type-edit"),
    path("instruments/types/<int:pk>/points/", instrument_types.points, name="instrument-type-points"),
    path("standards/", records.standards, name="standards"),
    path("standards/new/", records.new_instrument, {"is_standard": True}, name="standard-new"),
    path("standards/<int:pk>/certificates/new/", standards.add_certificate, name="standard-certificate-new"),
    path(
        "standards/<int:pk>/certificates/<int:replaces>/correct/",
        standards.add_certificate,
        name="standard-certificate-correct",
    ),
    path("standards/<int:pk>/states/new/", standards.change_state, name="standard-state-new"),
    path("standards/<int:pk>/states/<int:replaces>/correct/", standards.change_state, name="standard-state-correct"),
    path("import/<slug:kind>/", register_imports.register, name="register-import"),
    path("import/standard/<slug:way>/", register_imports.standard_figures, name="standard-import"),
    path("attachments/<int:pk>/", attachments.fetch, name="attachment"),
    path("attachments/<int:pk>/remove/", attachments.remove, name="attachment-remove"),
    path("attachments/to/<slug:kind>/<int:pk>/", attachments.add, name="attachment-new"),
]
