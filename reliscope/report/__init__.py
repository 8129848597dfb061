"""The report: a whole project as one HTML file."""

from reliscope.projects.comments import Comment as Remark

__all__ = ["Remark"]
