"""The fault tree's results as sentences, tables, charts and pictures."""
