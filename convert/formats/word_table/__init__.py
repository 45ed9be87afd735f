"""Parses as a table with a word a row: CSV, TSV, Parquet and pandas."""
