"""A result as people read it. Nothing here needs a database or evaluates anything."""
