"""A result as people read it. `facts` works out what to say, `tables` arranges it, and the rest draw it."""
