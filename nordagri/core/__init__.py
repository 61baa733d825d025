"""What every model shares. No module here names a model."""
