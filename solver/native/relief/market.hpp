// What a route earns and pays under one set of duals. Node 0 is the depot.
#pragma once

#include <bit>
#include <cstdint>
#include <limits>
#include <vector>

namespace routeproof::relief {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr int kLate = -1;

// One way to serve a customer on time: the level of demand that it is planned at.
struct Service {
  double load;
  double cost;
  int level;
};

// Being late never costs less than some service does with its whole load overflowing. So an
// earlier arrival is never worse, which the labelling and its bounds rely on.
struct Market {
  int size;
  std::vector<double> times;  // To the depot: the last service, or infinity where no route ends.
  std::vector<double> deadlines;
  std::vector<double> late_costs;
  std::vector<std::vector<Service>> services;
  double max_length;
  double arrival_weight;
  double overflow_cost;
  int most_stops;

  // Up to 64 sets of customers, a bit each. A route pays at every second visit to a set, and
  // must visit each of the `even_sets` an even number of times.
  std::vector<std::uint64_t> sets_of;
  std::vector<double> set_costs;
  std::uint64_t even_sets;

  std::vector<std::vector<int>> heads;  // The customers that may follow each node, nearest first.

  double time(int tail, int head) const { return times[tail * size + head]; }

  double cost_of(std::uint64_t sets) const {
    double cost = 0;
    for (; sets; sets &= sets - 1) cost += set_costs[std::countr_zero(sets)];
    return cost;
  }
};

}  // namespace routeproof::relief
