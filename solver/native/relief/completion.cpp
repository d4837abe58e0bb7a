#include "completion.hpp"

#include <algorithm>
#include <cmath>

namespace routeproof::relief {
namespace {

// Keeps a time that was rounded down below the true one, whatever the order of its sum.
constexpr double kShrink = 1 - 1e-10;

double last_moment(const Market& market) {
  double last = market.max_length < kInfinity ? market.max_length : 0;
  for (double deadline : market.deadlines) {
    if (deadline < kInfinity) last = std::max(last, deadline);
  }
  return last;
}

}  // namespace

Completion::Completion(const Market& market, std::vector<double> slopes, int buckets,
                       const Deadline& deadline)
    : market_(market), slopes_(std::move(slopes)), buckets_(buckets) {
  const double last = last_moment(market);
  if (last > 0 && buckets_ > 1) {
    width_ = last * 1.001 / (buckets_ - 1);
  } else {
    buckets_ = 1;
  }
  std::vector<std::vector<std::vector<double>>> layers;
  for (double slope : slopes_) {
    layers.push_back(walk_costs(slope, deadline));
    if (!finished_) return;
    depth_ = std::max(depth_, static_cast<int>(layers.back().size()));
  }
  const std::size_t cells = market.size * buckets_;
  least_.assign(cells * slopes_.size(), kInfinity);
  for (std::size_t cell = 0; cell < cells; ++cell) {
    const double delay = market.arrival_weight * width_ * kShrink * (cell % buckets_);
    for (int stops = 1; stops <= depth_; ++stops) {
      for (std::size_t k = 0; k < slopes_.size(); ++k) {
        costs_.push_back(layers[k][std::min<std::size_t>(stops, layers[k].size()) - 1][cell]);
        double& least = least_[cell * slopes_.size() + k];
        least = std::min(least, costs_.back() + stops * delay);
      }
    }
  }
}

// Layer m holds the walks of m + 1 stops. The last one also bounds all longer walks: once a stop
// more pays nowhere, it never will again.
std::vector<std::vector<double>> Completion::walk_costs(double slope, const Deadline& deadline) {
  std::vector<double> on_time = market_.late_costs;
  Layer shorter(market_.size * buckets_), longer;
  for (int node = 1; node < market_.size; ++node) {
    for (const Service& service : market_.services[node]) {
      on_time[node] = std::min(on_time[node], service.cost + slope * service.load);
    }
    if (market_.time(node, 0) < kInfinity) {
      std::fill_n(&shorter[node * buckets_], buckets_, Walk{0, 0, 0});
    }
  }
  std::vector<std::vector<double>> layers;
  for (int stops = 1; stops <= market_.most_stops; ++stops) {
    if (deadline.expired()) {
      finished_ = false;
      break;
    }
    extend(shorter, on_time, stops, longer);
    bool pays = stops == 1;
    std::vector<double> layer;
    for (std::size_t cell = 0; cell < longer.size(); ++cell) {
      const Walk &now = longer[cell], &before = shorter[cell];
      pays |= now.best < before.best || now.avoiding(before.next) < before.second;
      layer.push_back(now.best);
    }
    if (!pays) break;
    layers.push_back(std::move(layer));
    std::swap(shorter, longer);
  }
  return layers;
}

void Completion::extend(const Layer& shorter, const std::vector<double>& on_time, int stops,
                        Layer& longer) {
  longer.assign(shorter.size(), Walk{});
  for (int tail = 0; tail < market_.size; ++tail) {
    Walk* from = &longer[tail * buckets_];
    for (int head = 1; head < market_.size; ++head) {
      const double leg = market_.time(tail, head);
      if (leg == kInfinity) continue;
      const Walk* onward = &shorter[head * buckets_];
      const double delay = market_.arrival_weight * stops * leg;
      const int shift = bucket_of(leg);
      for (int bucket = 0; bucket < (tail ? buckets_ : 1); ++bucket) {
        const double arrival = (bucket * width_ + leg) * kShrink;
        if (arrival > market_.max_length) break;
        const double visit =
            arrival <= market_.deadlines[head] ? on_time[head] : market_.late_costs[head];
        const double cost =
            delay + visit + onward[std::min(bucket + shift, buckets_ - 1)].avoiding(tail);
        Walk& walk = from[bucket];
        if (cost >= walk.second) continue;
        walk = cost < walk.best ? Walk{cost, walk.best, head} : Walk{walk.best, cost, walk.next};
      }
      steps_ += 2 * buckets_ + 8;
    }
  }
}

int Completion::bucket_of(double time) const {
  return static_cast<int>(std::min<double>(time / width_ * kShrink, buckets_ - 1));
}

double Completion::bound(const double* costs, int stops, double time, double room) const {
  double most = -kInfinity;
  for (std::size_t k = 0; k < slopes_.size(); ++k) {
    most = std::max(most, costs[(stops - 1) * slopes_.size() + k] - slopes_[k] * room);
  }
  return most + market_.arrival_weight * stops * time;
}

int Completion::fewest_stops(int node, double time, double room, double budget) const {
  const std::size_t cell = node * buckets_ + bucket_of(time);
  if (bound(&least_[cell * slopes_.size()], 1, 0, room) >= budget) return kHopeless;
  const double* costs = &costs_[cell * depth_ * slopes_.size()];
  for (int stops = 1; stops <= depth_; ++stops) {
    if (bound(costs, stops, time, room) < budget) return stops;
  }
  return kHopeless;
}

double Completion::least_route(double capacity) const {
  double least = kInfinity;
  for (int stops = 1; stops <= depth_; ++stops) {
    least = std::min(least, bound(costs_.data(), stops, 0, capacity));
  }
  return least;
}

}  // namespace routeproof::relief
