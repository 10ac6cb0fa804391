"""Autonomous systems of differential equations: what the methods that take them share."""
