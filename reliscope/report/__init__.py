"""The report: a whole project as one HTML file."""

from reliscope.report.remarks import Remark

__all__ = ["Remark"]
