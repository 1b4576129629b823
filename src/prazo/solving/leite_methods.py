"""Leite's rows in the table of methods."""

LEITE_METHODS = ()
