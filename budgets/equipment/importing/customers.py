"""Importing customers."""

from collections import Counter, defaultdict

from budgets.equipment.identity import key
from budgets.equipment.importing.headings import role
from budgets.equipment.importing.register import RegisterImport
from budgets.models import Customer
from labcalc.formats import ImportedRow, TableKind

ADDRESS = role("address", "Customer's address", several=True)
CONTACT = role("contact", "Customer's contact", several=True)


def customers_by_name() -> dict[str, list[Customer]]:
    found = defaultdict(list)
    for customer in Customer.objects.all():
        found[key(customer.name)].append(customer)
    return found


def customer_values(source: RegisterImport, row: ImportedRow, name_role: str) -> dict[str, str]:
    """Several columns of an address become its lines."""
    values = source.texts(row, Customer, name=name_role)
    for name, joint, most in (("address", "\n", 500), ("contact", ", ", 200)):
        if text := joint.join(cell.text.strip() for cell in row.cells.get(name, ()) if cell.text.strip()):
            values[name] = text
            if len(text) > most or "\0" in text:
                source.refuse(row, f"The customer's {name} can have up to {most} ordinary characters.")
    return values


class CustomerImport(RegisterImport):
    kind = TableKind("customers", [role("name", "Name", "customer", "nazwa", "nom", required=True), ADDRESS, CONTACT])
    model = Customer
    shown = {"Name": "name", "Address": "address", "Contact": "contact"}

    def prepare(self) -> None:
        self._known, self._times = customers_by_name(), Counter(key(row.text("name")) for row in self.rows)

    def read(self, row: ImportedRow) -> None:
        values = customer_values(self, row, "name")
        if "name" not in values:
            return self.refuse(row, "The name is missing.")
        namesakes = self._known[name := key(values["name"])]
        same = namesakes
        if len(namesakes) > 1 or self._times[name] > 1:  # branches of one company
            same = [each for each in namesakes if key(each.address) == key(values.get("address", ""))]
        record = self.take(row, same[0] if same else None, values)
        if not same and namesakes:
            self.warn(row, f"“{record}” is there already with another address, so this is added as another customer.")
        namesakes += [record] * (not same)
        return None
