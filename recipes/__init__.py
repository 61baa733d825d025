"""From source figures to the tables in `data/`: `python -m recipes`. None of it is in the wheel.

Each model has a subpackage with its figures in `sources/`, their credit in `sources/README.md`,
and a function `tables` that yields the path of each table under `data/<model>` and its rows.
"""
