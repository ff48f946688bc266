import pytest
from playwright.sync_api import expect

from labcalc.lab import accounts, audit
from labcalc.lab.models import LabProfile, User
from reports.verification import damage
from tests.support.browser import assert_accessible
from tests.support.people import PASSWORD

SETUP = {
    "lab_name": "Example Laboratory",
    "lab_address": "1 Example Street",
    "full_name": "Example Admin",
    "username": "first",
    "password1": PASSWORD,
    "password2": PASSWORD,
}


def test_the_setup_link_makes_one_admin_and_then_stops_working(client, db):
    client.post(accounts.setup_path(), SETUP)
    client.post(accounts.setup_path(), SETUP | {"username": "second"})
    assert [(user.username, user.role) for user in User.objects.all()] == [("first", "admin")]
    assert LabProfile.current().name == "Example Laboratory"


def test_a_guessed_setup_link_makes_nobody(client, db):
    client.post("/setup/" + "0" * 32 + "/", SETUP)
    assert not User.objects.exists()


def test_a_weak_password_is_refused_and_the_rest_is_kept(client, db):
    response = client.post(accounts.setup_path(), SETUP | {"password1": "short", "password2": "short"})
    assert "too short" in response.text
    assert "1 Example Street" in response.text


def test_the_sign_in_name_is_taken_in_any_case(client, viewer):
    assert client.post("/sign-in/", {"username": "Viewer", "password": PASSWORD}).status_code == 302


def test_five_wrong_passwords_pause_sign_in_for_that_name_only(client, viewer, technician):
    for name in ["viewer", "Viewer", "VIEWER", " viewer", "vieweR"]:
        client.post("/sign-in/", {"username": name, "password": "wrong"})
    assert client.post("/sign-in/", {"username": "viewer", "password": PASSWORD}).status_code == 429
    assert client.post("/sign-in/", {"username": "technician", "password": PASSWORD}).status_code == 302


def test_a_deactivated_person_is_signed_out_and_their_token_stops(client_for, viewer):
    client, token = client_for(viewer), accounts.make_token(viewer, label="bench", by=None)
    assert accounts.token_user(token) == viewer
    viewer.is_active = False
    viewer.save()
    assert client.get("/account/").status_code == 302
    assert accounts.token_user(token) is None


@pytest.mark.parametrize("deactivated_by", ["this version", "the released version"])
def test_coming_back_revives_no_session_token_or_link(client, client_for, admin, viewer, deactivated_by):
    old_session, token = client_for(viewer), accounts.make_token(viewer, label="bench", by=None)
    viewer.refresh_from_db()
    link, fields = accounts.password_path(viewer), {"full_name": "V", "username": "viewer", "role": "viewer"}
    assert "no longer works" not in client.get(link, follow=True).text
    if deactivated_by == "this version":
        client_for(admin).post(viewer.get_absolute_url(), fields)
    else:
        viewer.is_active = False
        audit.save(viewer, by=admin)
    client_for(admin).post(viewer.get_absolute_url(), fields | {"is_active": "on"})

    assert old_session.get("/account/").status_code == 302
    assert accounts.token_user(token) is None
    assert "no longer works" in client.get(link, follow=True).text
    viewer.refresh_from_db()
    assert "no longer works" not in client.get(accounts.password_path(viewer), follow=True).text
    client.post("/sign-in/", {"username": "viewer", "password": PASSWORD})
    assert client.get("/account/").status_code == 200
    assert damage() == []


def test_a_new_password_and_a_renewed_hash_are_in_the_trail_but_not_shown(client, client_for, viewer, settings):
    new = dict.fromkeys(["new_password1", "new_password2"], "another long password")
    assert client_for(viewer).post("/account/password/", {"old_password": PASSWORD, **new}).status_code == 302
    assert damage() == []
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.ScryptPasswordHasher", *settings.PASSWORD_HASHERS]
    client.post("/sign-in/", {"username": "viewer", "password": "another long password"})
    assert User.objects.get().password.startswith("scrypt$") and damage() == []
    trail = client.get("/audit/").text
    assert "Set a password" in trail and "SHA-256" not in trail.partition("<tbody>")[2]


@pytest.mark.parametrize("change", [{"role": "viewer", "is_active": "on"}, {"role": "admin"}])
def test_the_last_admin_cannot_be_removed(client_for, admin, change):
    response = client_for(admin).post(admin.get_absolute_url(), {"full_name": "A", "username": "admin", **change})
    assert "only admin" in response.text
    assert not accounts.needs_setup()


def test_a_colleague_chooses_a_password_through_a_link_that_works_once(open_page, admin):
    page = open_page(admin)
    page.goto("/lab/people/new/")
    page.get_by_label("Full name").fill("Example Colleague")
    page.get_by_label("Sign-in name").fill("colleague")
    assert_accessible(page)
    page.get_by_role("button", name="Save").click()
    link = page.locator("#password-link").inner_text()

    colleague = open_page()
    colleague.goto(link)
    colleague.get_by_label("New password", exact=True).fill(PASSWORD)
    colleague.get_by_label("New password again").fill(PASSWORD)
    assert_accessible(colleague)
    colleague.get_by_role("button", name="Set the password").click()
    expect(colleague.get_by_role("link", name="Example Colleague")).to_be_visible()
    colleague.goto(link)
    expect(colleague.get_by_role("heading")).to_have_text("This link no longer works")
