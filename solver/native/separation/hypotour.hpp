// Searches for sets that no feasible route passes through on the support's edges alone.
#pragma once

#include <utility>

#include "effort.hpp"
#include "support.hpp"

namespace routeproof {

using Edge = std::pair<int, int>;

// A route that serves `core` in one visit and uses the `ends` must use an edge (u, v) that is not
// `kept`, where v is outside the core and its load is at most room[u].
struct Hypotour {
  Nodes core;
  std::vector<Edge> ends;  // At most two, each from the core to a customer outside it.
  std::vector<Edge> kept;
  std::vector<double> room;
  double violation = 0;
};

// Every route carries at least `least_load`.
std::vector<Hypotour> find_hypotours(const Support& point, int most, double least_violation,
                                     double least_load, Random& random, Effort& effort);

}  // namespace routeproof
