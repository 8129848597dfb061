"""Views of the redundancy method."""
