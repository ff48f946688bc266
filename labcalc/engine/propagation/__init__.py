"""A budget checked and linearised by the law of propagation of uncertainty: what every method starts from."""
