"""The text layouts of the published benchmark sets."""
