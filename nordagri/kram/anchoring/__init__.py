"""Anchoring: the terms that make a run return the levels observed after the base year.

They are fitted on a scenario's history, without its policy. The policy then runs with the same
terms, which hold no quantity fixed, so farmers stay free to respond.
"""
