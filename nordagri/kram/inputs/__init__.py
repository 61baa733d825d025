"""KRAM's tables: their schema, their checks, and the typed values that they are read into."""
