"""Calibration, searches, Bayesian inversion, templates and scoring: arrays in, arrays out."""
