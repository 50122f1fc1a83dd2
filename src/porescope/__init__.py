"""Porosity, water saturation, pore types, cracks and attenuation from wells and prestack seismic."""

from importlib.metadata import version

__version__ = version("porescope")
