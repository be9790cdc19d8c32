"""The regulatory asset base, rolled through the last period on what really happened."""
