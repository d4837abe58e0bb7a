// The problem as the search reads it. It never changes, so any number of searches may share it.
#pragma once

#include <cmath>
#include <cstddef>
#include <vector>

#include "load_rule.hpp"

namespace routeproof::local_search {

// Kept in both layouts, so that the legs into a node lie side by side as those out of it do.
class Legs {
 public:
  Legs() = default;
  // Infinite entries become `forbidden`, and an empty route's leg from 0 to 0 is free.
  Legs(const double* values, const std::vector<int>& labels, double forbidden);

  const double* from(int tail) const { return &rows_[tail * size_]; }
  const double* into(int head) const {
    return &(columns_.empty() ? rows_ : columns_)[head * size_];
  }
  double operator()(int tail, int head) const { return from(tail)[head]; }

 private:
  std::size_t size_ = 0;
  std::vector<double> rows_, columns_;  // No columns if they equal the rows.
};

// The depot, then always the nearest customer left. With nodes numbered in this order, the legs
// that one move reads share a few cache lines.
std::vector<int> nearest_first(const double* legs, int size);

struct Network {
  int size = 0;
  std::vector<int> labels, nodes;  // The caller's number for each node, and the reverse.
  Legs cost;
  Legs time;  // Only if `timed`.
  bool timed = false;
  // What a forbidden leg costs: over twice any plan, so that a sum shows how many it holds.
  double forbidden = 0;
  bool has_forbidden = false;
  std::vector<double> weights, demand;
  double capacity = 0, max_length = 0;
  int min_routes = 0, max_routes = 0;
  LoadRule rule;
  std::vector<std::vector<int>> neighbours;  // Of each customer, nearest first, from itself.
  std::vector<double> remoteness;            // From the depot.

  double forbidden_legs_in(double sum) const { return std::floor(sum / forbidden + 0.5); }

  // `waiting` is the arrival weight that a typical leg delays.
  void rank_neighbours(double waiting);
};

}  // namespace routeproof::local_search
