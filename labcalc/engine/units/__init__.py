"""Units, and reading a number with its unit."""
