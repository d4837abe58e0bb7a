// Searches for a frame whose parts, each kept whole, do not fit in the vehicles that enter it.
#pragma once

#include "effort.hpp"
#include "support.hpp"

namespace routeproof {

struct Frame {
  Nodes customers;
  std::vector<Nodes> parts;  // Apart from each other.
  int vehicles;              // Proved necessary for the parts and the other customers.
  int visits = 0;            // Those vehicles, and the ones that each part's load needs.
};

std::vector<Frame> find_frames(const Support& point, int most, double least_violation,
                               Random& random, Effort& effort);

}  // namespace routeproof
