"""Other layouts in which people keep a fault tree."""
