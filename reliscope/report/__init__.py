"""The report: a whole project as one HTML file."""
