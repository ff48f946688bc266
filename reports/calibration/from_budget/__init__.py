"""A budget that is applied on its own becomes a procedure of one section."""
