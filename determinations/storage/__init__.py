"""Uploaded datasets and the arrays of results, in Django's file storage."""
