"""Branch-cut-and-price, after Fukasawa et al. (2006), Lysgaard and Wohlk (2014) and Pecin et al.
(2017). Routes are priced by labelling until few enough are left to list them all.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from routeproof.arrays import Mask
from routeproof.cuts.cut import Cut
from routeproof.cuts.family import Point
from routeproof.cuts.rank1 import Rank1Cut
from routeproof.lp.program import LpFailure
from routeproof.pricing.inspection import InspectionPricer, Listing
from routeproof.pricing.labelling import LabellingPricer
from routeproof.pricing.prices import Pricer, PricingTooHard
from routeproof.relaxations.links import Links
from routeproof.relaxations.route_cutting import CuttingSettings, RouteCutting
from routeproof.relaxations.route_generation import ColumnGeneration, GenerationSettings, Proof
from routeproof.relaxations.route_master import MasterState, RouteMaster, Row
from routeproof.relaxations.route_reduction import Reduction, ReductionSettings
from routeproof.relaxations.route_root import RootState
from routeproof.relaxations.row_decisions import RowRelaxation
from routeproof.search.branching import Split, Stage, StrongBranching
from routeproof.search.cutting import Separator, Tailing
from routeproof.search.nodes import Node
from routeproof.search.planning import Planning
from routeproof.search.side_search import with_helpers
from routeproof.search.splits import candidate_splits
from routeproof.search.state import Search


@dataclass(frozen=True)
class PriceSettings:
    generation: GenerationSettings = field(default_factory=GenerationSettings)
    cutting: CuttingSettings = field(default_factory=CuttingSettings)
    reduction: ReductionSettings = field(default_factory=ReductionSettings)
    arc_tailing: tuple[int, float] = (1, 0.05)
    """For the root's first rounds, which add no rank-1 cuts."""
    root_tailing: tuple[int, float] = (3, 0.08)
    node_tailing: tuple[int, float] = (2, 0.1)
    slow_pricing: float = 0.15
    """Past this work for one exact pricing, per hundred customers, no rank-1 cuts are added."""
    rollback_factor: float = 8.0
    finish_routes: int = 1500
    finish_work: float = 0.3
    finish_after: float = 1.0
    """CP-SAT takes a while to load, so shorter searches do without it."""
    sets: int = 10
    legs: int = 30
    lp_probes: tuple[int, int] = (16, 60)
    """Splits tried without new routes, and the iterations for each."""
    listed_probes: tuple[int, int] = (12, 60)
    many_listed: int = 8000
    """Below this the LP holds most of the routes that matter, and probes price no more."""
    priced_probes: tuple[int, int] = (3, 4)
    """Splits tried with quick pricing, and the rounds for each."""


@dataclass(frozen=True)
class Hint:
    master: MasterState
    decisions: int
    arcs: Mask
    fixed_at: float
    listing: Listing | None

    @property
    def nbytes(self) -> int:
        listed = self.listing.enumerated.nbytes // 2 if self.listing else 0
        return self.master.routes.nbytes + self.arcs.nbytes + listed


class BranchCutAndPrice(RowRelaxation):
    def __init__(
        self,
        search: Search,
        planning: Planning,
        separator: Separator,
        root: RootState,
        settings: PriceSettings,
    ) -> None:
        self._search = search
        self._planning = planning
        self._separator = separator
        self._settings = settings
        self._root = root
        self._master = RouteMaster(search)
        self._generation = ColumnGeneration(search, planning, self._master, settings.generation)
        self._cutting = RouteCutting(search, self._master, separator, settings.cutting)
        self._labelling = LabellingPricer(search.problem, search.clock, root.neighbourhoods)
        self._reduction = Reduction(search, self._labelling, settings.reduction)
        self._inspection: InspectionPricer | None = None
        self._branching = StrongBranching()
        self._is_at_root = False
        self._arc_rounds: Tailing | None = None
        self._finish_routes = settings.finish_routes
        self._slow = settings.slow_pricing * max(1.0, search.problem.size / 100) ** 2

    def fork(self, search: Search) -> "BranchCutAndPrice":
        separator = self._separator.fork(search)
        forked = BranchCutAndPrice(search, self._planning, separator, self._root, self._settings)
        forked._branching, forked._finish_routes = self._branching, self._finish_routes
        forked._labelling.exact_work = self._labelling.exact_work
        forked._reduction.reached = self._reduction.reached
        return forked

    def tighten(self, node: Node[Cut], prove: Callable[[float], None]) -> None:
        search, settings = self._search, self._settings
        tailing = Tailing(*(settings.node_tailing if node.decisions else settings.root_tailing))
        self._load(node)
        self._is_at_root = not node.decisions
        self._arc_rounds = Tailing(*settings.arc_tailing) if self._is_at_root else None
        while True:
            proof = self._converge(prove)
            if search.closes(node.bound):
                return
            point = self._point()
            cuts = self._offer_or_cut_off(*Links.in_use(point)) if point.is_whole else []
            self._planning.follow(search, point)
            self._planning.keep_up(search)
            if search.closes(node.bound):
                return
            if self._reduce(node, proof):
                tailing = Tailing(tailing.rounds, tailing.share)
                continue
            if cuts:
                self._master.add_rows(cuts)
            elif not self._strengthen(point, proof.bound, tailing):
                self._finish(prove)
                return

    def split(self, node: Node[Cut], prove: Callable[[float], None]) -> list[Node[Cut]]:
        search, master, settings = self._search, self._master, self._settings
        splits = candidate_splits(search, self._last_point, sets=settings.sets, legs=settings.legs)
        if not splits:
            return []
        master.solve()
        listing = self._inspection.listing if self._inspection else None
        arcs, fixed_at = self._labelling.arcs, self._reduction.fixed_at
        hint = Hint(master.state(), len(node.decisions), arcs, fixed_at, listing)
        count, iterations = settings.listed_probes if self._inspection else settings.lp_probes
        stages = [Stage(count, partial(master.probe, iterations=iterations))]
        if not self._inspection or len(self._inspection.routes) > settings.many_listed:
            probe = partial(self._probe_with_pricing, replace(node, hint=hint))
            stages.append(Stage(settings.priced_probes[0], probe))
        chosen = self._branching.choose(splits, stages, node.bound, search.cutoff)
        return self._children(node, chosen, hint)

    def root_so_far(self) -> RootState:
        # The root's first column generation can outlast several checkpoints.
        if self._is_at_root and not self._inspection:
            return replace(self._root, routes=self._master.routes)
        return self._root

    def save(self) -> dict[str, Any]:
        return self.root_so_far().to_json()

    def restore(self, saved: dict[str, Any]) -> None:
        self._root = RootState.from_json(saved, self._search.problem.size)

    @property
    def _pricer(self) -> Pricer:
        return self._inspection or self._labelling

    def _load(self, node: Node[Cut]) -> None:
        search, master, root = self._search, self._master, self._root
        hint: Hint = node.hint or Hint(
            MasterState(root.routes, root.rows), 0, root.arcs, math.inf, None
        )
        self._labelling.arcs, self._reduction.fixed_at = hint.arcs, hint.fixed_at
        if self._labelling.neighbourhoods is not root.neighbourhoods:
            self._labelling.remember(root.neighbourhoods)
        self._inspection = None
        master.load(hint.master, node.bound)
        if hint.listing:
            self._inspection = InspectionPricer(search.problem, search.clock, hint.listing)
        else:
            master.retire(~self._labelling.allows(master.routes))
        if root.duals is not None:
            master.duals[: len(root.duals)] = root.duals
        master.add_rows(node.decisions[hint.decisions :])

    def _converge(self, prove: Callable[[float], None]) -> Proof:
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
                return self._generation.converge(self._pricer, prove)
            except PricingTooHard:
                labelling.exact_work = max(labelling.exact_work, self._slow)
                if not self._cutting.roll_back():
                    if not has_memory:
                        raise LpFailure from None
                    self._root.neighbourhoods = labelling.neighbourhoods.halved()
                    labelling.remember(self._root.neighbourhoods)

    def _point(self) -> Point:
        routes, values = self._master.support()
        self._last_point = routes.point(values, self._search.problem)
        return self._last_point

    def _reduce(self, node: Node[Cut], proof: Proof) -> bool:
        """Drops what the gap rules out. Says whether the routes have just been enumerated."""
        master, room = self._master, self._reduction.room(proof)
        if self._inspection:
            self._inspection.keep(self._inspection.reduced_costs(proof.prices, room) < room)
        elif inspection := self._reduction.reduce(proof, node.decisions):
            self._start_inspection(inspection, proof, node.bound)
            return True
        self._generation.trim(room)
        master.drop_slack_rows()
        if not self._inspection:
            master.retire(~self._labelling.allows(master.routes))
            if not node.decisions:
                self._root.update(self._labelling.arcs, master.routes, master.rows)
        return False

    def _start_inspection(self, inspection: InspectionPricer, proof: Proof, bound: float) -> None:
        master, room = self._master, self._reduction.room(proof)
        self._inspection = inspection
        master.drop_slack_rows()
        reduced = inspection.reduced_costs(proof.prices, room)
        routes = inspection.cheapest(reduced, self._generation.usual_routes(), room)
        inspection.keep(reduced < room)
        full = {row.key: row.remembering_all() for row in master.rows if isinstance(row, Rank1Cut)}
        rows: list[Row] = [*(row for row in master.rows if isinstance(row, Cut)), *full.values()]
        master.load(MasterState(routes, rows), bound)

    def _finish(self, prove: Callable[[float], None]) -> None:
        """Hands the last routes to CP-SAT, for as long as it tends to beat branching on them."""
        search, settings = self._search, self._settings
        if not self._inspection or len(self._inspection.routes) > self._finish_routes:
            return
        if search.problem.couples_routes or search.clock.work < settings.finish_after:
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
        if not selection.proved:
            self._finish_routes = len(routes) // 2
        prove(min(selection.bound, search.cutoff))

    def _strengthen(self, point: Point, bound: float, tailing: Tailing) -> bool:
        """Cuts over arcs first, while they pay. Says whether the LP is worth solving again."""
        cutting, cutoff = self._cutting, self._search.cutoff
        if self._arc_rounds:
            if not self._arc_rounds.has_set_in(bound, cutoff):
                grown = 0 if self._inspection else self._forbid_cycles()
                if cutting.add_arc_cuts(point, thorough=False) + grown:
                    return True
            self._arc_rounds = None
        if tailing.has_set_in(bound, cutoff):
            return False
        if self._inspection:
            added = cutting.add_rank1_cuts(limited_memory=False)
        elif self._labelling.exact_work < self._slow:
            added = cutting.add_rank1_cuts(limited_memory=True)
            added += self._forbid_cycles()
        else:
            added = 0
        return cutting.add_arc_cuts(point, thorough=False) + added > 0

    def _forbid_cycles(self) -> int:
        forbidden = self._cutting.forbid_cycles(self._labelling)
        if forbidden:
            self._root.neighbourhoods = self._labelling.neighbourhoods
        return forbidden

    def _probe_with_pricing(
        self, node: Node[Cut], splits: list[Split]
    ) -> list[tuple[float, float]]:
        """The node is loaded here, and a further thread loads it from its hint."""
        clock, sides = self._search.clock, [side for split in splits for side in split.sides()]
        estimates, untried = [0.0] * len(sides), iter(list(enumerate(sides)))

        def probe(search: Search) -> None:
            prober = self
            if search is not self._search:
                prober = self.fork(search)
                prober._load(node)
            for place, side in untried:
                estimates[place] = prober._estimate(side)

        with clock.cores.borrowed(len(splits) - 1) as threads:
            with_helpers(self._search, threads - 1, probe)
        return list(zip(estimates[::2], estimates[1::2], strict=True))

    def _estimate(self, side: Cut) -> float:
        self._labelling.most_work = math.inf
        with self._master.trying(side):
            return self._generation.estimate(self._pricer, self._settings.priced_probes[1])
