"""Rules that keep a node stable: units that must be on at high load, and limits on export."""

import numpy as np

from optimiser.linear import Linear, Program
from optimiser.system import HOURS, System, Window


def add(program: Program, system: System, window: Window, on: Linear, output: Linear) -> Linear:
    """Returns the units that each node rule lacks, by [rule, step].

    Outages can leave a rule with too few units. That is reported, and does not stop the study.
    """
    lacking = program.variables(np.full((len(system.node_rules), window.steps), np.inf))
    for index, rule in enumerate(system.node_rules):
        needed = rule.running * (window.load[rule.node] > rule.above_mw)
        program.at_least(on[rule.units].sum() + lacking[index], needed)
        # As dear as losing a whole unit's load, so that no saving is worth breaking the rule for.
        penalty = system.lost_load_price * system.fleet.max_mw[rule.units].max()
        program.charge(lacking[index] * (HOURS * penalty))
        beyond_reach = np.maximum(needed - window.available[rule.units].sum(axis=0), 0)
        program.offset -= HOURS * penalty * float(beyond_reach.sum())
    for limit in system.export_limits:
        program.at_most(output[limit.units].sum(), limit.limit_mw)
    return lacking
