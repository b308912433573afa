"""Workbooks of Excel and WPS. They need the extra `xlsx`."""

from fastseg.files.tables.xlsx.workbook import Workbook, read_rows

__all__ = ["Workbook", "read_rows"]
