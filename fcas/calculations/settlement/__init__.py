"""Settlement: what a buyer pays and receives in each five-minute interval, and its statement."""
