"""Support, markets, limits, the equilibrium and its accounts, for any model farms."""
