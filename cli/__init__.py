"""The `arcloom` command: one thin module a verb."""

from arcloom.cli.app import main

__all__ = ["main"]
