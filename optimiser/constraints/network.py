"""The energy balance at each node, and the seasonal limits on flow between them."""

from typing import NamedTuple

import numpy as np

from optimiser.linear import Linear, Program, Whole
from optimiser.system import HOURS, System, Window


class Network(NamedTuple):
    # The first node's balance, whose duals are the system price.
    price_rows: Whole
    unserved: Linear
    flows: Linear


def add(program: Program, system: System, window: Window, output: Linear) -> Network:
    season = np.where(window.summer, 0, 1)
    forward = np.array([line.forward for line in system.lines]).reshape(-1, 2)[:, season]
    back = np.array([line.back for line in system.lines]).reshape(-1, 2)[:, season]
    flows = program.variables(forward, lower=-back)
    unserved = program.variables(np.maximum(window.load, 0))
    program.charge(unserved * (HOURS * system.lost_load_price))
    balances = []
    for node, load in enumerate(window.load):
        inward = np.array([(ln.receiving == node) - (ln.sending == node) for ln in system.lines])
        supply = output[system.fleet.node == node].sum() + (flows * inward[:, None]).sum()
        balances.append(program.equal(supply + unserved[node], load))
    return Network(balances[0], unserved, flows)
