"""Labelled results, the tables that print, the Gekko file and the validation."""
