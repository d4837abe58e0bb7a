// Searches for sets of customers that too few routes enter.
#pragma once

#include <deque>

#include "effort.hpp"
#include "support.hpp"

namespace routeproof {

struct CapacitySettings {
  double least_violation;
  double overlap;      // Sets that share more of their nodes than this count as one.
  int plenty;          // With this many sets, the dearer searches are skipped.
  int steps_per_node;  // For the tabu search.
};

class CapacitySeparator {
 public:
  std::vector<Nodes> separate(const Support& point, int most, const CapacitySettings& settings,
                              Effort& effort);

 private:
  std::deque<Nodes> earlier_;  // Customers of the latest sets, newest first.
  Random random_;
};

}  // namespace routeproof
