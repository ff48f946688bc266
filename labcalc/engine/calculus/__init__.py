"""Exact derivatives and inverses of formulas that are written in Python, such as curves and reference functions.

A formula is written once, with the arithmetic operators and the functions of `taylor`. It then takes numbers, arrays
of Monte Carlo trials, or Taylor series.
"""
