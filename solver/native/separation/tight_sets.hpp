// Sets whose capacity cut is tight or nearly so: the parts from which the other families are built.
#pragma once

#include "bits.hpp"
#include "effort.hpp"
#include "support.hpp"

namespace routeproof {

struct TightSet {
  Nodes nodes;
  Bits bits;
  double load;
  double visits;  // Half its crossing.

  double slack() const { return visits - vehicles_for(load); }
};

// Every single node, and about `most` other sets with less slack than `limit`, the tighter first.
std::vector<TightSet> tight_sets(const Support& graph, double limit, int most, Random& random,
                                 Effort& effort);

}  // namespace routeproof
