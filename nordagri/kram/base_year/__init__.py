"""Calibration: the farm groups, their flows, the PMP terms and the Markov chain.

``kram.base_year`` is also a public function, so take names from here with ``from ... import``.
"""
