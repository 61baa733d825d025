"""Work that spans runs or models."""
