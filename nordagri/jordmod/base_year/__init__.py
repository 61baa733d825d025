"""Where a base year's model farms come from, and how they are calibrated."""
