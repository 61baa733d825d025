"""The tables and series that the model reads, checked and given types."""
