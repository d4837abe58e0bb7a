"""The weights of work: what each counted step adds to `Clock.work`.

Every choice in a solve reads work and never the time, so one thread repeats exactly. A weight is a
rough figure for the CPU seconds that its step takes, so a unit of work is about a second. Only the
ratios matter: they decide, for instance, whether a pricing stage is cheaper than an LP solve.

The weights are round estimates, not a fit. `python -m benchmarks.work` checks the main ones: it
prints CPU seconds per unit for each kind of step, which on a busy AMD EPYC core are 0.9 to 2.0.
"""

CALL = 1e-4
"""The Python and NumPy around one call of a kernel."""

LP_ENTRIES_PER_UNIT = 4e8
"""Entries of the matrix that simplex iterations get through."""
LP_ENTRIES_PER_ROW = 60
"""What a row adds to an iteration, beside its own entries."""
LP_RESTART_ITERATIONS = 15
"""What the factorisation at the start of a solve takes."""
SIMPLEX_ENTRY = 8e-10
INVERSE_ENTRY = 1.5e-10
"""In our own simplex: an entry of a column, and one of the basis's inverse."""
LINK_PRICING = 3e-8
LINK_MATRIX_ENTRY = 4e-9
"""For each live link, and for each pair of nodes, in pricing the arc model."""

LABELLING_STEPS_PER_UNIT = 8e8
DUAL_ROW = 3e-6
DUAL_MATRIX_ENTRY = 5e-9
"""For each row with a dual, and for each pair of nodes, in turning duals into arc costs."""
COEFFICIENT = 2e-9
"""One row on one arc of a route or of an LP solution."""
RANK1_COEFFICIENT = 2.5e-9
ASCENT_STOP = 1.2e-8
"""For each stop of each route in the dual ascent's pool."""
TABLEAU_PIVOT = 6e-5
TABLEAU_ENTRY = 2e-9

SEPARATION_STEP = 8e-9
CUT = 1e-4
"""Building one cut's table."""
SET_ENTRY = 5e-9
"""One node of one candidate set, in NumPy."""
TRIVIAL_CUT = 2e-5
RANK1_STEP = 1e-9
RANK1_STOP = 5e-6
"""A forecast of rank-1 separation, for each stop in the LP's routes."""

SCENARIO_STEP = 3e-10
"""One load in one scenario, in C++."""
SCENARIO_STOP = 1e-8
CONFLICT_SET = 1e-5
CONFLICT_SCENARIO = 3e-8
"""For each candidate set, and for each of its scenarios, in NumPy."""

SUBSET_SUM_STOP = 2e-7
SUBSET_SUM_BIT = 2e-11
CP_SAT_DETERMINISTIC_SECOND = 1.3
CP_SAT_ROUTE = 1e-5
"""Loading one route's variable, which CP-SAT does not count."""

ANNEALING_STEPS_PER_UNIT = 5.2e8
ANNEALING_CACHE_NODES = 1500
"""At this size steps take twice as long, since the legs do not fit the processor's cache."""
ANNEALED_PLAN_NODE = 2e-6
"""Taking a finished run's plan into the population."""
PYVRP_ITERATION = 5e-4
PYVRP_ITERATION_NODE = 2e-6
