// The families that a minimum cut separates exactly.
#pragma once

#include "effort.hpp"
#include "support.hpp"

namespace routeproof {

// The components of the set in which routes begin most often beyond what can leave it. With
// `reversed`, of that in which they end.
std::vector<Nodes> unbalanced_sets(const Support& point, bool reversed, Effort& effort);

// The components of the nucleus whose generalised large multistar is broken most.
std::vector<Nodes> overloaded_nuclei(const Support& point, Effort& effort);

}  // namespace routeproof
