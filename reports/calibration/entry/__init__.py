"""What a technician enters: the stored sheet, its form, its defaults, and merging two people's changes."""
