"""Labelled results, the tables that print, remarks and the validation."""
