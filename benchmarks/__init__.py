"""Speed and memory, on real processes. `make benchmark` runs them all."""
