// Searches for homogeneous multistars and partial multistars.
#pragma once

#include "effort.hpp"
#include "support.hpp"

namespace routeproof {

// visits(nucleus) >= intercept + slope * x(connectors : satellites)
struct Multistar {
  Nodes nucleus;
  Nodes connectors;  // Within the nucleus.
  Nodes satellites;  // Outside it.
  double slope = 0;
  double intercept = 0;
  double violation = 0;
};

std::vector<Multistar> find_multistars(const Support& point, int most, double least_violation,
                                       Random& random, Effort& effort);

}  // namespace routeproof
