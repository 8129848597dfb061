"""Views of a design-readiness result."""
