"""What several test files, and the benchmarks, have in common."""
