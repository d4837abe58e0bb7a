"""Branch-cut-and-price, after Fukasawa et al. (2006), Lysgaard and Wohlk (2014) and Pecin et al.
(2017). Routes are priced by labelling until few enough are left to list them all.
"""

import logging
import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from routeproof.arrays import Floats, Mask, Routes
from routeproof.cuts.cut import BRANCH, Cut
from routeproof.cuts.rank1 import Rank1Cut
from routeproof.heuristics.schedule import Heuristics
from routeproof.lp.program import LpFailure
from routeproof.pricing.inspection import InspectionPricer, Listing
from routeproof.pricing.labelling import LabellingPricer
from routeproof.pricing.lazy_resources import LazyResources
from routeproof.pricing.prices import Pricer, PricingTooHard
from routeproof.problem.point import Point
from routeproof.relaxation.branching_rules import splits_by_rule
from routeproof.relaxation.integer_points import ARCS_SAY_ALL
from routeproof.relaxation.links import Links
from routeproof.relaxation.row_decisions import RowRelaxation
from routeproof.relaxation.separator import Separator
from routeproof.relaxation.splits import left_out_splits, type_splits
from routeproof.relaxation.strong_branching import Split, Stage, StrongBranching
from routeproof.relaxation.tailing_off import TailingOff
from routeproof.route_model.column_generation import ColumnGeneration, ExactPricing
from routeproof.route_model.cutting import RouteCutting
from routeproof.route_model.format_1 import format_1_decision
from routeproof.route_model.integerising import integerise
from routeproof.route_model.master import MasterState, RouteMaster, Row
from routeproof.route_model.plan_rows import Choice, PlanRows
from routeproof.route_model.reduction import Reduction
from routeproof.route_model.relief_rows import ReliefRows
from routeproof.route_model.root import RootState
from routeproof.route_model.settings import PriceSettings
from routeproof.rules.relief.rule import Relief
from routeproof.rules.rule import Property, Rule
from routeproof.runtime.tolerances import INTEGRALITY
from routeproof.tree.nodes import Evidence, Node
from routeproof.tree.search import Search
from routeproof.tree.workers import with_helpers

log = logging.getLogger(__name__)

_PLAN_ROWS: dict[type[Rule], type[PlanRows]] = {Relief: ReliefRows}
_CP_SAT_NEEDS = Property.INDEPENDENT_ROUTES | Property.ROUTE_COSTS

Decision = Cut | Choice


@dataclass(frozen=True)
class WarmStart:
    master: MasterState
    decisions: int
    arcs: Mask
    fixed_at: float
    listing: Listing | None

    @property
    def nbytes(self) -> int:
        listed = self.listing.enumerated.nbytes // 2 if self.listing else 0
        return self.master.routes.nbytes + self.arcs.nbytes + listed


class BranchCutAndPrice(RowRelaxation[Decision]):
    def __init__(
        self,
        search: Search,
        heuristics: Heuristics,
        separator: Separator,
        root: RootState,
        settings: PriceSettings,
    ) -> None:
        self._search = search
        self._heuristics = heuristics
        self._separator = separator
        self._settings = settings
        self._root = root
        self._master = RouteMaster(search)
        self._generation = ColumnGeneration(search, heuristics, self._master, settings.generation)
        self._cutting = RouteCutting(search, self._master, separator, settings.cutting)
        self._labelling = LabellingPricer(search.problem, search.clock, root.neighbourhoods)
        self._lazy = self._labelling.lazy = LazyResources(search.problem)
        self._reduction = Reduction(search, self._labelling, settings.reduction)
        self._inspection: InspectionPricer | None = None
        self._branching = StrongBranching()
        kinds = (rows for rule, rows in _PLAN_ROWS.items() if search.problem.rule(rule))
        self._root_rows = next(kinds, PlanRows)(search.problem, [])
        self._lacks_costs = bool(search.problem.cost_rules) and type(self._root_rows) is PlanRows
        self._shares: Floats | None = None
        self._next_integerising = 0.0
        self._is_at_root = False
        self._arc_rounds: TailingOff | None = None
        self._finish_routes = settings.finish_routes
        self._slow = settings.slow_pricing * max(1.0, search.problem.size / 100) ** 2
        if len(search.problem.fleet) > 1:
            self._slow *= settings.slow_with_types * math.sqrt(len(search.problem.fleet))

    def fork(self, search: Search) -> "BranchCutAndPrice":
        separator = self._separator.fork(search)
        forked = BranchCutAndPrice(search, self._heuristics, separator, self._root, self._settings)
        forked._branching, forked._finish_routes = self._branching, self._finish_routes
        forked._labelling.exact_work = self._labelling.exact_work
        forked._lazy.active = self._lazy.active
        forked._reduction.reached = self._reduction.reached
        return forked

    def tighten(self, node: Node[Decision]) -> Iterator[Evidence]:
        search, settings = self._search, self._settings
        tailing = TailingOff(*(settings.node_tailing if node.decisions else settings.root_tailing))
        self._load(node)
        self._is_at_root = not node.decisions
        self._arc_rounds = TailingOff(*settings.arc_tailing) if self._is_at_root else None
        while True:
            exact = yield from self._converge()
            self._master.free_duals()
            self._log_round(node, exact)
            if search.closes(node.bound):
                return
            point = self._read_solution()
            cuts = []
            if point.is_whole:
                cuts = self._offer_or_cut_off(*Links.in_use(point), self._shares)
            self._follow(point)
            if search.closes(node.bound):
                return
            if self._reduce(node, exact):
                tailing = TailingOff(tailing.rounds, tailing.share)
                continue
            if cuts:
                self._master.add_rows(cuts)
            elif not self._strengthen(point, exact.bound, tailing):
                yield from self._finish()
                return

    def split(self, node: Node[Decision]) -> list[Node[Decision]]:
        search, master, settings = self._search, self._master, self._settings
        splits = [] if self._shares is None else type_splits(self._shares, settings.types)
        splits += left_out_splits(self._point, settings.left_out * (len(search.problem.fleet) > 1))
        splits += splits_by_rule(search, self._point, sets=settings.sets, legs=settings.legs)
        if search.options.branching != "strong":
            splits = splits[:1]
        master.solve()
        choices = master.choices(is_last_resort=not splits)
        if not splits and not choices:
            return []
        listing = self._inspection.listing if self._inspection else None
        arcs, fixed_at = self._labelling.arcs, self._reduction.fixed_at
        start = WarmStart(master.state(), len(node.decisions), arcs, fixed_at, listing)
        if choices:
            # They change the master's own rows, so its basis is of no use.
            start = replace(start, master=replace(start.master, basis=None))
            return self._children(node, choices, start)
        count, iterations = settings.listed_probes if self._inspection else settings.lp_probes
        stages = [Stage(count, partial(master.probe, iterations=iterations))]
        if not self._inspection or len(self._inspection.routes) > settings.many_listed:
            probe = partial(self._probe_with_pricing, replace(node, warm_start=start))
            stages.append(Stage(settings.priced_probes[0], probe))
        chosen = self._branching.choose(splits, stages, node.bound, search.cutoff)
        return self._children(node, chosen.branches(), start)

    def encode(self, decision: Decision) -> Any:
        return {"choice": decision} if isinstance(decision, Choice) else decision.to_json()

    def decode(self, saved: Any) -> Decision:
        if isinstance(saved, dict):
            return Choice(*saved["choice"])
        size = self._search.problem.size
        return Cut.from_json(saved, size) if saved[0] == BRANCH else format_1_decision(saved, size)

    def root_so_far(self) -> RootState:
        # The root's first column generation can outlast several checkpoints.
        if self._is_at_root and not self._inspection:
            return replace(self._root, routes=self._master.routes)
        return self._root

    def save(self) -> dict[str, Any]:
        return self.root_so_far().to_json()

    def restore(self, saved: dict[str, Any]) -> None:
        if "routes" in saved:
            self._root = RootState.from_json(saved, self._search.problem)

    @property
    def _pricer(self) -> Pricer:
        return self._inspection or self._labelling

    def _load(self, node: Node[Decision]) -> None:
        search, master, root = self._search, self._master, self._root
        start: WarmStart = node.warm_start or WarmStart(
            MasterState(root.routes, root.rows), 0, root.arcs, math.inf, None
        )
        choices = [decision for decision in node.decisions if isinstance(decision, Choice)]
        plan_rows = type(self._root_rows)(search.problem, choices) if choices else self._root_rows
        self._labelling.arcs, self._reduction.fixed_at = start.arcs, start.fixed_at
        if self._labelling.neighbourhoods is not root.neighbourhoods:
            self._labelling.remember(root.neighbourhoods)
        self._inspection = None
        master.load(start.master, plan_rows, node.bound)
        if start.listing:
            self._inspection = InspectionPricer(search.problem, search.clock, start.listing)
        else:
            self._retire_routes()
        if root.duals is not None:
            # A warm start has other rows than those that the guess was made for.
            guess = root.duals[: search.problem.size] if node.warm_start else root.duals
            master.duals[: len(guess)] = guess
            if root.are_duals_close and not node.decisions:
                master.cap_duals(root.duals, self._settings.dual_margin)
        master.add_rows(_rows_among(node.decisions[start.decisions :]))

    def _retire_routes(self) -> None:
        routes, plan_rows = self._master.routes, self._master.plan_rows
        self._master.has_all_arcs = not self._labelling.has_dropped_arcs
        self._master.retire(~(self._labelling.allows(routes) & plan_rows.allows(routes)))

    def _converge(self) -> Generator[Evidence, None, ExactPricing]:
        """Where exact pricing is too hard, weakens the relaxation until it is not."""
        labelling = self._labelling
        while True:
            has_rank1 = any(isinstance(row, Rank1Cut) for row in self._master.rows)
            has_memory = any(labelling.neighbourhoods.members)
            labelling.most_work = math.inf
            if has_rank1 or has_memory:
                patience = self._settings.rollback_factor * (1 if has_rank1 else 4)
                labelling.most_work = max(patience * self._slow, 3 * labelling.exact_work)
            try:
                exact = yield from self._generation.converge(self._pricer)
                if self._inspection or self._search.closes(exact.bound):
                    return exact
                if not self._lazy.activate_for(*self._master.support()):
                    return exact
                log.debug("Pricing takes these resources: %s", list(map(len, self._lazy.active)))
                self._retire_routes()
            except PricingTooHard:
                if not has_rank1 and labelling.look_harder():
                    continue
                log.debug("Pricing is too hard: rolling back cuts, or else memory")
                labelling.exact_work = max(labelling.exact_work, self._slow)
                if not self._cutting.roll_back():
                    if not has_memory:
                        raise LpFailure from None
                    self._root.neighbourhoods = labelling.neighbourhoods.halved()
                    labelling.remember(self._root.neighbourhoods)

    def _log_round(self, node: Node[Decision], exact: ExactPricing) -> None:
        master, work = self._master, self._search.clock.work
        log.debug(
            "Node %d: bound %.10g with %d routes and %d rows; pricing takes %.3g of %.3g work",
            *(node.id, exact.bound, len(master.routes), len(master.rows)),
            *(0 if self._inspection else self._labelling.exact_work, work),
        )

    def _read_solution(self) -> Point:
        (routes, values), problem = self._master.support(), self._search.problem
        self._point = self._master.point()
        has_types = not problem.has(ARCS_SAY_ALL)
        self._shares = routes.shares_by_type(values, problem) if has_types else None
        return self._point

    def _offer(self, routes: Routes) -> bool:
        self._master.plan_rows.suggest(routes, self._master.plan_values)
        return super()._offer(routes)

    def _follow(self, point: Point) -> None:
        """Arcs say nothing of what a rule's own rows charge, so then it starts from routes too."""
        search, master, settings = self._search, self._master, self._settings
        self._heuristics.follow(search, point)
        clock, entries = search.clock, len(master.duals) * len(master.routes)
        is_due = clock.work >= self._next_integerising and entries <= settings.largest_tableau
        if len(master.plan_rows.upper) and is_due and not point.is_whole:
            before, values = clock.work, integerise(master.vertex(), clock)
            routes = list(master.routes[values[: len(master.routes)] > 0.5 + INTEGRALITY])
            self._offer(routes)
            self._heuristics.adopt(routes)
            self._next_integerising = (
                clock.work + (clock.work - before) / settings.integerising_share
            )
        self._heuristics.keep_up(search)

    def _reduce(self, node: Node[Decision], exact: ExactPricing) -> bool:
        """Drops what the gap rules out. Says whether the routes have just been enumerated."""
        master, room = self._master, float(self._reduction.rooms(exact).max())
        if self._inspection:
            self._inspection.keep(self._inspection.reduced_costs(exact.prices, room) < room)
        elif inspection := self._reduction.reduce(exact, _rows_among(node.decisions)):
            self._start_inspection(inspection, exact, node.bound)
            return True
        self._generation.trim(room)
        # With types or penalties, an LP a few routes short of its end is slack on rows that matter.
        is_settled = self._inspection or self._search.problem.has(ARCS_SAY_ALL)
        master.drop_slack_rows(() if is_settled else exact.rows)
        if not self._inspection:
            self._retire_routes()
            if not node.decisions:
                self._root.update(self._labelling.arcs, master.routes, master.rows)
        return False

    def _start_inspection(
        self, inspection: InspectionPricer, exact: ExactPricing, bound: float
    ) -> None:
        master, room = self._master, float(self._reduction.rooms(exact).max())
        self._inspection = inspection
        master.drop_slack_rows()
        reduced = inspection.reduced_costs(exact.prices, room)
        routes = inspection.cheapest(reduced, self._generation.usual_routes(), room)
        inspection.keep(reduced < room)
        full = {row.key: row.remembering_all() for row in master.rows if isinstance(row, Rank1Cut)}
        rows: list[Row] = [*(row for row in master.rows if isinstance(row, Cut)), *full.values()]
        master.load(MasterState(routes, rows), master.plan_rows, bound)

    def _finish(self) -> Iterator[Evidence]:
        """Hands the last routes to CP-SAT, for as long as it tends to beat branching on them."""
        search, settings = self._search, self._settings
        if not self._inspection or len(self._inspection.routes) > self._finish_routes:
            return
        if not search.problem.has(_CP_SAT_NEEDS) or search.clock.work < settings.finish_after:
            return
        from routeproof.cpsat.route_selection import select_routes

        routes = self._inspection.routes
        selection = select_routes(
            search,
            list(routes),
            routes.costs(search.problem),
            effort=settings.finish_work,
            extra_rows=self._master.binding_rows(routes),
        )
        log.debug("CP-SAT on %d routes: bound %.10g", len(routes), selection.bound)
        if not selection.proved:
            self._finish_routes = len(routes) // 2
        yield Evidence(min(selection.bound, search.cutoff))

    def _strengthen(self, point: Point, bound: float, tailing: TailingOff) -> bool:
        """Cuts over arcs first, while they pay. Says whether the LP is worth solving again."""
        cutting, cutoff = self._cutting, self._search.cutoff
        if self._arc_rounds:
            if not self._arc_rounds.is_reached(bound, cutoff):
                grown = 0 if self._inspection else self._forbid_cycles()
                if cutting.add_arc_cuts(point, thorough=False) + grown:
                    return True
            self._arc_rounds = None
        if tailing.is_reached(bound, cutoff) or self._is_choice_better(bound):
            return False
        if self._inspection:
            added = cutting.add_rank1_cuts(limited_memory=False)
        elif self._labelling.exact_work < self._slow:
            added = cutting.add_rank1_cuts(limited_memory=True)
            added += self._forbid_cycles()
        else:
            added = 0
        return cutting.add_arc_cuts(point, thorough=False) + added > 0

    def _is_choice_better(self, bound: float) -> bool:
        """Cuts close a narrow gap. A wide one comes from what a rule's own choices settle."""
        is_wide = bound < (1 - self._settings.wide_gap) * self._search.cutoff
        return is_wide and bool(self._master.choices(is_last_resort=False))

    def _forbid_cycles(self) -> int:
        forbidden = self._cutting.forbid_cycles(self._labelling)
        if forbidden:
            self._root.neighbourhoods = self._labelling.neighbourhoods
        return forbidden

    def _probe_with_pricing(
        self, node: Node[Decision], splits: list[Split]
    ) -> list[tuple[float, float]]:
        """The node is loaded here, and a further thread loads it from its warm start."""
        clock, rows = self._search.clock, [row for split in splits for row in split.branches()]
        estimates, untried = [0.0] * len(rows), iter(list(enumerate(rows)))

        def probe(search: Search) -> None:
            prober = self
            if search is not self._search:
                prober = self.fork(search)
                prober._load(node)
                prober._master.solve()
            for place, row in untried:
                estimates[place] = prober._estimate(row)

        with clock.cores.borrowed(len(splits) - 1) as threads:
            with_helpers(self._search, threads - 1, probe)
        return list(zip(estimates[::2], estimates[1::2], strict=True))

    def _estimate(self, row: Cut) -> float:
        self._labelling.most_work = math.inf
        with self._master.trying(row):
            return self._generation.estimate(self._pricer, self._settings.priced_probes[1])


def _rows_among(decisions: Sequence[Decision]) -> list[Cut]:
    return [decision for decision in decisions if isinstance(decision, Cut)]
