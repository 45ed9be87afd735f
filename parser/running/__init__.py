"""A model at work on files, threads and clusters."""
