"""The table of methods for fronts."""

from typing import Any

FRONT_METHODS: dict[str, Any] = {}
