"""Readers of field files, and the Parquet, Zarr and JSON products that pass between stages."""
