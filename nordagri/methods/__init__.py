"""Field mathematics with no model in it."""
