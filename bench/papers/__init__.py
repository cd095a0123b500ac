"""The experiments of the source papers: python -m bench.papers [name ...]."""
