"""Typed terms, statements and domains, and one record for each function."""
