"""Other layouts of a failure history."""
