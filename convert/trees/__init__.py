"""Dependency and phrase trees, whatever file they came from."""
