"""Calibration procedures: a worksheet in, figures out. Nothing here imports Django."""
