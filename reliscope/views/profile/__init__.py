"""Views of an operational-profile result."""
