"""The tariff proposal: prices tested against the revenue cap and the side constraint."""
