"""What the tests share: random tiny problems, and an exhaustive search to compare answers with."""
