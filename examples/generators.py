"""Which generators to run for one hour, and how hard, as a Pyomo model with integer variables.

    python3 generators.py           solves it with rgsolve, which must be on the PATH
    python3 generators.py FILE.nl   writes the model; this is how generators.nl was made
"""
import sys

import pyomo.environ as pyo

# Least and greatest output in MW, then the cost of running: fixed, by the MW and by its square.
PLANTS = {
    "coal": (150, 450, 1000, 16, 0.004),
    "gas": (60, 250, 450, 20, 0.012),
    "biomass": (40, 120, 700, 18, 0.020),
    "oil": (20, 100, 380, 27, 0.030),
}
DEMAND = 640
ENGINE_MW, ENGINE_COST = 15, 345  # a standby engine runs flat out or not at all

m = pyo.ConcreteModel("generators")
m.output = pyo.Var(list(PLANTS), bounds=(0, None))
m.on = pyo.Var(list(PLANTS), domain=pyo.Binary)
m.engines = pyo.Var(domain=pyo.Integers, bounds=(0, 6))
m.demand = pyo.Constraint(expr=sum(m.output.values()) + ENGINE_MW * m.engines == DEMAND)
m.least = pyo.Constraint(list(PLANTS), rule=lambda m, p: m.output[p] >= PLANTS[p][0] * m.on[p])
m.most = pyo.Constraint(list(PLANTS), rule=lambda m, p: m.output[p] <= PLANTS[p][1] * m.on[p])
m.cost = pyo.Objective(expr=ENGINE_COST * m.engines + sum(
    fixed * m.on[p] + linear * m.output[p] + square * m.output[p] ** 2
    for p, (_, _, fixed, linear, square) in PLANTS.items()))
m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)

if len(sys.argv) > 1:
    m.write(sys.argv[1], io_options={"symbolic_solver_labels": True})
else:
    result = pyo.SolverFactory("asl:rgsolve").solve(m, options={"gap": 0})
    running = ", ".join(f"{p} {m.output[p].value:.0f} MW" for p in PLANTS if m.on[p].value == 1)
    print(f"{result.solver.termination_condition}: {running} and {m.engines.value:.0f} engines cost {m.cost():.0f}")
    print(f"one more MW from these plants costs {m.dual[m.demand]:.2f}")
