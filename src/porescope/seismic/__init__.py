"""Ties, wavelets, background model, AVO and attenuation: arrays in, arrays out."""
