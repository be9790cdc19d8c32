"""Review comments, and each person's work in hand."""
