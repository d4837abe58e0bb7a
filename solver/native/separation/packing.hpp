// Proofs that loads do not fit in a number of vehicles.
#pragma once

#include <vector>

#include "effort.hpp"

namespace routeproof {

// True only if no packing exists. False if one does, or if a short search cannot tell.
bool cannot_pack(std::vector<double> loads, int vehicles, Effort& effort);

}  // namespace routeproof
