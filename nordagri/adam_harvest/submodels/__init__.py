"""The paper's equations: the normal harvest, the regressions and the agriculture block."""
