"""The editor of procedures, worked as a person would: by the labels on the screen."""

from playwright.sync_api import expect

from tests.support.browser import paste


class Editor:
    def __init__(self, page, address="/procedures/new/"):
        self.page, self.left = page, page.locator("#procedure")
        page.goto(address)
        self.settle()

    def settle(self):
        expect(self.page.locator("#trial-state .badge")).not_to_contain_text("Working")

    def works(self):
        self.settle()
        assert not (notes := self.notes()), notes

    def notes(self):
        self.settle()
        return self.page.locator(".to-mend button").all_inner_texts()

    def field(self, label, within=None):
        return self.group(within).get_by_label(label, exact=True)

    def group(self, name):
        return self.page.get_by_role("group", name=name, exact=True) if name else self.page.locator("#panes")

    def fill(self, values, within=None):
        """Types each value, or chooses it from a menu, or ticks it."""
        for label, value in values.items():
            field = self.field(label, within)
            if isinstance(value, bool):
                field.set_checked(value)
            elif field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(label=value)
            else:
                field.fill(value)
                field.blur()

    def press(self, name, within=None):
        (self.group(within) if within else self.page).get_by_role("button", name=name, exact=True).click()

    def add(self, kind, name, within="Columns", **fields):
        self.press(f"+ {kind}", within)
        self.page.keyboard.type(name)
        self.page.keyboard.press("Tab")
        self.fill({f"{label.replace('_', ' ')}: {name}": value for label, value in fields.items()})

    def add_source(self, name, kind, values):
        self.fill({f"Add a source to {name}": kind})
        count = self.group(f"input {name}").get_by_role("group").count()
        self.fill(values, f"source {count} of {name}")

    def paste_readings(self, rows, section="results"):
        self.settle()
        self.page.locator("#trial").get_by_role("button", name="Readings", exact=True).click()
        cell = self.page.locator(f"#section-{section} .grid input").first
        paste(cell, "\n".join("\t".join(map(str, row)) for row in rows))

    def save(self):
        self.press("Save")
        self.page.wait_for_url(lambda url: "/edit/" not in url and "/new/" not in url)
