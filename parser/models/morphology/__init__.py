"""The morphologies of the bundled languages."""
