"""The `arcloom` command. Each verb is a thin module over the library."""
