"""The `arcloom` command: one thin module a verb."""

from arcloom.cli.starting import main

__all__ = ["main"]
