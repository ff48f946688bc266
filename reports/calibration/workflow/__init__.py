"""Saving, submitting, issuing and withdrawing."""
