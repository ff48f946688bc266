"""The budget document: its fields and the checks of its shape."""
