"""The HTML pages. They call the same services as the API, and never import it."""
