"""The language of equations: parsing and typesetting."""
