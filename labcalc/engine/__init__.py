"""The mathematics of uncertainty budgets. Nothing here imports Django."""
