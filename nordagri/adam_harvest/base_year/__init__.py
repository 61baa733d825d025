"""The block's baseline, and the fit of the coefficients that ADAM does not publish."""
