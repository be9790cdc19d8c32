"""The building blocks of each year's revenue, by the post-tax revenue model's method."""
