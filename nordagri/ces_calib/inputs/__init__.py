"""The national accounts and the tables, read, checked and laid out by industry and year."""
