// A path from the depot, and the steps that lengthen it.
#pragma once

#include "labelling/budget.hpp"
#include "labelling/network.hpp"
#include "labelling/rank1_states.hpp"

namespace routeproof {

template <int Words>
struct Label {
  double cost = 0;
  Resources used{};
  double slope = 0;
  Neighbourhoods::Memory memory = 0;
  std::int32_t previous = 0;  // The vertex before, and the label's place among that vertex's.
  std::int32_t parent = 0;
  typename Rank1States<Words>::States states{};

  // Along an arc, but not yet into its head: the form in which a path meets one from the far end.
  Label across(const Arc& arc) const {
    Label moved = *this;
    moved.cost += arc.cost + arc.cost_per_slope * slope;
    moved.slope += arc.slope_gain;
    for (int r = 0; r < kMostResources; ++r) moved.used[r] += arc.use[r];
    return moved;
  }

  void enter(int head, const Vertex& vertex, const Rank1States<Words>& cuts) {
    cost += vertex.cost_per_slope * slope + cuts.visit(states, head);
    slope += vertex.slope_gain;
  }

  Sketch sketch(int vertex, const Rank1States<Words>& cuts) const {
    return {float(cost), float(slope), memory, cuts.begun(states, vertex)};
  }
};

// Everything that depends on the duals.
template <int Words>
struct Prices {
  const Rules* rules = nullptr;
  const Neighbourhoods* neighbourhoods = nullptr;
  Rank1States<Words> cuts;

  bool fits(const Resources& used, const Arc& arc, const Vertex& head) const {
    for (int r = 0; r < rules->resources; ++r) {
      if (used[r] + arc.use[r] > head.room[r]) return false;
    }
    return true;
  }
};

}  // namespace routeproof
