// Sets of customers whose crossing is far from an even number.
#pragma once

#include "effort.hpp"
#include "support.hpp"

namespace routeproof {

// Up to `most` sets, taken in turn from several rankings. `remoteness` is by customer.
std::vector<Nodes> branching_sets(const Support& point, std::span<const double> remoteness,
                                  int most, Effort& effort);

}  // namespace routeproof
