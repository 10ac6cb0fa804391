"""Questions to the store, each answered with how complete the store is for it."""
