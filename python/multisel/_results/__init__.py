"""The result classes, their tables and their pickles."""
