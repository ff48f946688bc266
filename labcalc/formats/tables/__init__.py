"""From a file or pasted text to rows of cells, and from a cell to a number."""
