"""Speed targets, as ratios measured in one run."""
