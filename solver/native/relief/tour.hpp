// One vehicle's route in the local search, with what it takes to price an insertion quickly.
#pragma once

#include <algorithm>
#include <vector>

#include "market.hpp"

namespace routeproof::relief {

// Every time is finite here: a forbidden leg takes longer than `max_length`.
struct Region {
  int size;
  std::vector<double> times;
  std::vector<double> deadlines;
  std::vector<double> capacities;  // In falling order.
  std::vector<std::vector<int>> neighbours;
  double supply;
  double max_length;
  double arrival_weight;
  double fixed_cost;
  int min_routes;

  double time(int tail, int head) const { return times[tail * size + head]; }
};

struct Tour {
  std::vector<int> stops;
  std::vector<double> arrivals;
  std::vector<double> slacks;  // The delay from each position on that makes nobody else late.
  double capacity = 0;
  double demand = 0;
  double on_time = 0;
  double waiting = 0;
  double length = 0;

  int count() const { return static_cast<int>(stops.size()); }
  double lost() const { return demand - std::min(on_time, capacity); }

  void measure(const Region& region, const std::vector<double>& demands) {
    arrivals.resize(stops.size());
    slacks.assign(stops.size() + 1, kInfinity);
    demand = on_time = waiting = length = 0;
    for (int at = 0; at < count(); ++at) {
      waiting += arrivals[at] = length += region.time(at ? stops[at - 1] : 0, stops[at]);
    }
    if (count()) length += region.time(stops.back(), 0);
    for (int at = count() - 1; at >= 0; --at) {
      const double slack = region.deadlines[stops[at]] - arrivals[at];
      demand += demands[stops[at]];
      if (slack >= 0) on_time += demands[stops[at]];
      slacks[at] = slack >= 0 ? std::min(slack, slacks[at + 1]) : slacks[at + 1];
    }
  }

  // The change in the demand reached on time, if the stops from `from` on are delayed.
  double gain_from_delay(const Region& region, const std::vector<double>& demands, int from,
                         double delay) const {
    double gain = 0;
    for (int at = from; at < count() && (delay < 0 || delay > slacks[at]); ++at) {
      const double slack = region.deadlines[stops[at]] - arrivals[at];
      gain += demands[stops[at]] * ((slack >= delay) - (slack >= 0));
    }
    return gain;
  }
};

}  // namespace routeproof::relief
