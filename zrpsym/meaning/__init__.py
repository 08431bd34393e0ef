"""Resolves the names of a formula. It knows a model only through the table that it is handed."""
