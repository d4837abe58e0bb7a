// Lower bounds on the cost of finishing a route, from walks that may revisit any stop but the
// one just left.
//
// Time is rounded down to a grid for the deadlines only: with m stops to come, a leg delays m
// arrivals, so arrival costs are exact. Overflow is bounded by slope x (load - capacity), which
// holds for every slope from zero to the cost of overflow.
#pragma once

#include <vector>

#include "common/deadline.hpp"
#include "market.hpp"

namespace routeproof::relief {

class Completion {
 public:
  static constexpr int kHopeless = -1;

  Completion(const Market& market, std::vector<double> slopes, int buckets,
             const Deadline& deadline);

  // The fewest further stops, one at least, that might cost less than `budget`, or kHopeless.
  int fewest_stops(int node, double time, double room, double budget) const;
  // No whole route of this capacity costs less.
  double least_route(double capacity) const;
  bool finished() const { return finished_; }
  double steps() const { return steps_; }

 private:
  struct Walk {
    double best = kInfinity;
    double second = kInfinity;
    int next = 0;

    double avoiding(int stop) const { return stop == next ? second : best; }
  };
  using Layer = std::vector<Walk>;

  std::vector<std::vector<double>> walk_costs(double slope, const Deadline& deadline);
  void extend(const Layer& shorter, const std::vector<double>& on_time, int stops, Layer& longer);
  int bucket_of(double time) const;
  double bound(const double* costs, int stops, double time, double room) const;

  const Market& market_;
  std::vector<double> slopes_;
  int buckets_;
  double width_ = 1;
  int depth_ = 0;
  std::vector<double> costs_;  // By node, bucket, stops to come, and slope.
  std::vector<double> least_;  // By node, bucket and slope, at the start of the bucket.
  bool finished_ = true;
  double steps_ = 0;
};

}  // namespace routeproof::relief
