"""Where staff work on a version: the editor, options, review comments and the data library."""
