// Light sets of vectors over GF(2) that cancel out and hold an odd number of odd ones.
#pragma once

#include "effort.hpp"
#include "support.hpp"

namespace routeproof {

struct ParityItem {
  Nodes entries;  // Where the vector is 1.
  double weight;
  bool is_odd;
  double bulk;  // Among sets of about one weight, those of less bulk are better.
};

// Up to `most` unlike sets of items, each lighter than `limit`, by their places in `items`.
// Finding the lightest is NP-hard. Each trial builds a basis from the light items, in an order
// with fresh noise, and looks at the circuit that each other item closes.
std::vector<Nodes> odd_circuits(const std::vector<ParityItem>& items, int dimension, double limit,
                                int most, int trials, Random& random, Effort& effort);

}  // namespace routeproof
