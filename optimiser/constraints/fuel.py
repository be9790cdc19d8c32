"""Daily limits on fuel, by contract and by location, and the dearer fuels behind them."""

import numpy as np

from optimiser.linear import Floats, Linear, Program
from optimiser.system import HOURS, STEPS_A_DAY, System, Window

# $/GJ for each place up the list of units: the last listed is the first to change fuel.
TIE_BREAK = 1e-6


def premiums(system: System) -> Floats:
    """What each fuel costs beyond the unit's own, delivered, in $/GJ by [unit, fuel]."""
    dearer = system.fuel_prices - system.fuel_prices[system.fleet.fuel][:, None]
    return dearer + system.transport_change


def add(program: Program, system: System, window: Window, heat: Linear) -> Linear:
    """Returns the GJ of fallback fuel, by [day, unit, fuel]. Part of a day gets its share."""
    fleet, days = system.fleet, int(window.day[-1]) + 1
    fallback = program.variables(np.full((days, *fleet.fallbacks.shape), np.inf), fleet.fallbacks)
    order = TIE_BREAK * np.arange(len(fleet), 0, -1)[:, None]
    program.charge(fallback * (premiums(system) / fleet.loss_factor[:, None] + order))
    limited = np.flatnonzero(np.isfinite(system.fuel_limits))
    for day in range(days if len(limited) or system.location_limits else 0):
        today = window.day == day
        own = (heat[:, today] * HOURS).sum(1) - fallback[day].sum(1)
        program.at_least(own, 0, fleet.fallbacks.any(axis=1))
        for fuel in limited:
            burnt = own[fleet.fuel == fuel].sum() + fallback[day, :, fuel].sum()
            program.at_most(burnt, system.fuel_limits[fuel] * today.sum() / STEPS_A_DAY)
        for units, fuels, limit_gj in system.location_limits:
            primary = units[np.isin(fleet.fuel[units], fuels)]
            burnt = own[primary].sum() + fallback[day][units].sum()[fuels].sum()
            program.at_most(burnt, limit_gj * today.sum() / STEPS_A_DAY)
    return fallback
