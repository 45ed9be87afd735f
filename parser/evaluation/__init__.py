"""Comparing parses with gold trees."""
