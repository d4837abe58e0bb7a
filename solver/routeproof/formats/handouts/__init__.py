"""A plan as people get it: drivers' sheets, the workbook, the report and GPX."""
