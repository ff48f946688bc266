"""The import step: a file becomes sheets, a sheet's block is chosen, and each of its columns gets a role."""
