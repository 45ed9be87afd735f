"""The editor: the page that `arcloom serve` shows, and what that asks of the server."""
