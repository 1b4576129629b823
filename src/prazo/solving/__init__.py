"""From a problem and a budget to a result."""
