"""Problems, schedules and the rules that tie them together."""
