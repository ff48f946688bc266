"""Tolerances, and decisions on conformity with them (JCGM 106)."""
