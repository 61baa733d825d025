"""The sets and tables by theme, and where each label stands in the arrays."""
