"""Input quantities: estimates, sources of uncertainty (Type A and Type B) and correlations."""
