"""Dask clusters, and the running of one job under limits of time and memory."""
