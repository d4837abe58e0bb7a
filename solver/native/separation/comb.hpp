// Searches for combs: a handle, and an odd number of teeth that cover most of its boundary.
#pragma once

#include "effort.hpp"
#include "support.hpp"

namespace routeproof {

// Which of the depot's arcs a tooth holds.
enum class DepotArcs { kNone, kLeaving, kReturning };

// Two sets of customers with none in common. The second may be empty in a tooth with depot arcs.
struct Tooth {
  Nodes first, second;
  DepotArcs depot_arcs;
};

struct Comb {
  Nodes handle;
  std::vector<Tooth> teeth;
};

struct CombSettings {
  double least_violation;
  bool mixed;  // Whether the depot's arcs have directions of their own.
  int min_routes;
};

std::vector<Comb> find_combs(const Support& point, int most, const CombSettings& settings,
                             Random& random, Effort& effort);

}  // namespace routeproof
