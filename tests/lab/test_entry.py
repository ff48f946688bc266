import pytest
from playwright.sync_api import expect

from labcalc.lab import accounts
from labcalc.lab.models import LabProfile, User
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
