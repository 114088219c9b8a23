"""Bytes to typed columns: encodings, separators, numbers, workbooks, Parquet and arrays."""
