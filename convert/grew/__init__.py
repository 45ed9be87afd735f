"""Grew's language: requests that find patterns in trees, and rules that rewrite them."""
