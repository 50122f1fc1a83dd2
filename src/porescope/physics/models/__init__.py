"""Rock models, one to a file. Each is found, calibrated, searched and compared without being listed anywhere."""
