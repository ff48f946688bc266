from django.urls import path

from labcalc.lab.views import documents, entry, people, profile, service, trail

urlpatterns = [
    path("healthz", service.healthz, name="healthz"),
    path(service.PLOTLY_PATH, service.plotly_script, name="plotly"),
    path("setup/<slug:key>/", entry.setup, name="setup"),
    path("sign-in/", entry.sign_in, name="sign-in"),
    path("sign-out/", entry.sign_out, name="sign-out"),
    path("password/<uidb64>/<token>/", entry.choose_password, name="choose-password"),
    path("account/", people.account, name="account"),
    path("account/password/", entry.change_password, name="change-password"),
    path("tokens/<int:pk>/revoke/", people.revoke_token, name="revoke-token"),
    path("lab/", profile.edit, name="lab-profile"),
    path("lab/logo.png", profile.logo, name="lab-logo"),
    path("lab/people/", people.people, name="people"),
    path("lab/people/new/", people.add, name="person-new"),
    path("lab/people/<int:pk>/", people.edit, name="person"),
    path("lab/people/<int:pk>/password-link/", people.password_link, name="password-link"),
    path("documents/<slug:key>/", documents.progress, name="document-progress"),
    path("audit/", trail.trail, name="audit"),
]
