"""Failure history: its declaration, views, tabs and report exhibits."""
