"""The study file's models."""
