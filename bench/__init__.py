"""Benchmarks and reproductions. docs/benchmarks.md and docs/papers.md give the commands."""
