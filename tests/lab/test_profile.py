import io
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image, PngImagePlugin

from labcalc.lab.models import LabProfile
from labcalc.lab.numbering import format_number, series

FORM = {"name": "Example Laboratory", "language": "en", "decimal_mark": ".", "number_pattern": "{number}"}


def picture(size=(40, 20), mode="RGB", **options):
    file = io.BytesIO()
    Image.new(mode, size, "navy").save(file, "PNG", **options)
    return file.getvalue()


def upload(client, content):
    return client.post("/lab/", FORM | {"new_logo": SimpleUploadedFile("logo.png", content)})


def test_only_a_logos_pixels_are_kept(client_for, admin):
    notes = PngImagePlugin.PngInfo()
    notes.add_text("Comment", "<script>hidden</script>")
    client = client_for(admin)
    upload(client, picture(pnginfo=notes) + b"<script>trailing</script>")

    stored = client.get("/lab/logo.png").content
    assert b"script" not in stored
    assert Image.open(io.BytesIO(stored)).getpixel((0, 0)) == (0, 0, 128, 255)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: b'<svg xmlns="http://www.w3.org/2000/svg"><script>1</script></svg>', "not a picture"),
        (lambda: picture()[:60], "not a picture"),
        (lambda: picture((6000, 6000), "1"), "25 million pixels"),
        (lambda: bytes(6 * 2**20), "larger than 5 MB"),
    ],
)
def test_an_unfit_logo_is_refused_with_the_cause(client_for, admin, content, cause):
    assert cause in upload(client_for(admin), content()).text
    assert not LabProfile.current().logo


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [("C-{year}", "exactly once"), ("{number}/{day}", "{day} is not known"), ("{number}}", "} is")],
)
def test_a_faulty_number_pattern_is_refused(client_for, admin, pattern, cause):
    assert cause in client_for(admin).post("/lab/", FORM | {"number_pattern": pattern}).text


def test_numbers_follow_the_pattern_and_padding_restarts_no_count():
    day = date(2026, 3, 9)
    assert format_number("C-{yy}{month}/{number:4}", day, 12) == "C-2603/0012"
    assert format_number("{number:2}/{year}", day, 345) == "345/2026"
    assert series("{year}/{number:4}", day) == series("{year}/{number}", day) != series("{year}/{number}", date.min)


def test_a_form_that_comes_back_says_that_the_logo_must_be_chosen_again(client_for, admin):
    form = FORM | {"country": "Poland", "new_logo": SimpleUploadedFile("logo.png", picture())}
    page = client_for(admin).post("/lab/", form)
    assert "Choose the logo again" in page.text
    assert page.context["form"].has_error("country")
    assert "maxlength" not in str(page.context["form"]["country"])
