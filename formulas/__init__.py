"""Staff's own formulas, for the steps that no other kind foresees."""
