"""The improvement plan in words, tables and charts."""
