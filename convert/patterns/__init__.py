"""Requests in Grew's language: their syntax, and the plan of a search."""
