"""The mathematics, as pure functions: no Dask, no SQL, no printing."""
