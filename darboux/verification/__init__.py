"""Checking a stored campaign again, by other routes than those that produced it."""
