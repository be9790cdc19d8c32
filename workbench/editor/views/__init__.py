"""The editor's pages, and the routes that their scripts call."""
