"""The method table's rows for the papers with one objective."""

from prazo.solving.method import Method

PAPER_METHODS: tuple[Method, ...] = ()
