"""The ways in which an equation can be read twice, one module for each.

Nothing here changes a number. An estimate may decide whether a question is worth asking, but never its answer.
"""
