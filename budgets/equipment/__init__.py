"""Customers, instruments, instrument types and reference standards."""
