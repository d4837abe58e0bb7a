// Sets of customers that an LP solution enters seldom, grown greedily with a little noise.
#pragma once

#include <span>
#include <vector>

#include "packer.hpp"

namespace routeproof::chance {

struct GrownSet {
  Stops stops;    // In rising order.
  double visits;  // How often routes enter it.
};

struct Growth {
  int starts;
  int largest;
  double noise;
};

// Distinct sets. Of those on one chain of growth, a set is left out when a larger one has no more
// visits.
std::vector<GrownSet> grow_sets(int size, std::span<const int> tails, std::span<const int> heads,
                                std::span<const double> values, const Growth& growth,
                                Random& random, Effort& effort);

struct Trial {
  int most;
  double least_violation;
  double overlap;
  std::int64_t placements;
  std::int64_t steps;
};

// The sets that need more vehicles than enter them, the worst first, none much like another.
std::vector<GrownSet> underserved(std::vector<GrownSet> sets, Packer& packer, const Trial& trial,
                                  Effort& effort);

}  // namespace routeproof::chance
