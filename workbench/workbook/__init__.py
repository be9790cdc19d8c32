"""Taking edits back from a workbook."""
