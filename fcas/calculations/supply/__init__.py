"""The supply curve: power foregone against the 6 second raise that stations provide."""
