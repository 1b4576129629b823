"""Experiments: the papers' instance sets, and the figures by which methods are compared."""
