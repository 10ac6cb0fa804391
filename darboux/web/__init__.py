"""The store in a browser, read-only."""
