"""Planners' spreadsheets: cells, then tables, then column roles, then the problem."""
