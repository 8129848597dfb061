"""The project as a whole: its example, its files, and the outcomes of methods that feed each other."""
