"""Porosity by the comprehensive pore structure (CPS) parameter, and the baselines that it is held against."""
