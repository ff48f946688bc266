"""Importing a register from a spreadsheet: all or nothing, and with no duplicates on a second run."""

from budgets.equipment.importing.customers import CustomerImport
from budgets.equipment.importing.instruments import InstrumentImport
from budgets.equipment.importing.register import RegisterImport
from budgets.equipment.importing.types import TypeImport

IMPORTS: dict[str, type[RegisterImport]] = {
    "instruments": InstrumentImport,
    "customers": CustomerImport,
    "types": TypeImport,
}
