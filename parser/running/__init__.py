"""An engine at work on files, threads and clusters."""
