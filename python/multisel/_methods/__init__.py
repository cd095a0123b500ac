"""The public functions: a module for each family of the C++ headers."""
