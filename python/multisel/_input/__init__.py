"""The one way in: tables, names and options, for the functions, the estimators and Dask alike."""
