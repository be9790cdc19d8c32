"""The pages for options."""
