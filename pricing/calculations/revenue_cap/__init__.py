"""The revenue cap: each year's allowed revenue, and the unders and overs account."""
