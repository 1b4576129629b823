"""Our own solvers, one module per shop structure."""
