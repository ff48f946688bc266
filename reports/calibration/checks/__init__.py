"""What stands between a calibration and its certificate, and who may approve it."""
