"""Traffic equilibrium on a small road network, as a Pyomo model.

    python3 traffic.py           solves it with rgsolve, which must be on the PATH
    python3 traffic.py FILE.nl   writes the model; this is how traffic.nl was made
"""
import sys

import pyomo.environ as pyo

# From, to, minutes on the empty road, and capacity in hundreds of cars an hour.
ROADS = {
    "high_street": ("home", "market", 6, 20),
    "ring_west": ("home", "junction", 9, 35),
    "old_bridge": ("market", "harbour", 5, 12),
    "cut_through": ("market", "junction", 2, 10),
    "tunnel": ("junction", "harbour", 4, 25),
    "ring_east": ("junction", "work", 12, 30),
    "quay": ("harbour", "work", 5, 28),
}
TRIPS = {"home": 50, "market": 8, "junction": 0, "harbour": 0, "work": -58}

m = pyo.ConcreteModel("traffic")
m.flow = pyo.Var(list(ROADS), bounds=(0, None))
m.balance = pyo.Constraint(list(TRIPS), rule=lambda m, place: TRIPS[place] == sum(
    m.flow[r] * ((start == place) - (end == place)) for r, (start, end, _, _) in ROADS.items()))
# Beckmann's objective: the integral of each road's travel time over its flow.
m.delay = pyo.Objective(expr=sum(
    minutes * (m.flow[r] + 0.03 * capacity * (m.flow[r] / capacity) ** 5)
    for r, (_, _, minutes, capacity) in ROADS.items()))
m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)

if len(sys.argv) > 1:
    m.write(sys.argv[1], io_options={"symbolic_solver_labels": True})
else:
    result = pyo.SolverFactory("asl:rgsolve").solve(m)
    minutes = m.dual[m.balance["home"]] - m.dual[m.balance["work"]]
    print(f"{result.solver.termination_condition}: {minutes:.1f} minutes from home to work")
