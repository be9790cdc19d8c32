"""What a kind takes: declaring its inputs, and reading them from files, links and typed text."""
