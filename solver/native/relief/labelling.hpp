// Labelling from the depot in order of time, over routes of one size of vehicle.
#pragma once

#include <algorithm>
#include <bitset>
#include <functional>
#include <queue>
#include <span>
#include <utility>
#include <vector>

#include "common/deadline.hpp"
#include "completion.hpp"
#include "front.hpp"
#include "memory.hpp"

namespace routeproof::relief {

struct Path {
  double cost;
  std::vector<int> stops;
  std::vector<int> levels;  // kLate where the stop gets nothing.
};

struct Request {
  double capacity;
  double threshold;  // Only routes that cost less are wanted.
  Dominance dominance;
  std::size_t most_heads;  // A search that leaves out the further ones is not exact.
  std::size_t most_paths;
  double most_steps;
};

struct Labelled {
  std::vector<Path> paths;  // Cheapest first. They may revisit stops.
  bool finished = false;
  double steps = 0;
};

template <std::size_t kNodes>
class Labelling {
 public:
  using Nodes = std::bitset<kNodes>;

  Labelling(const Market& market, const Request& request, const Completion* completion,
            const Memory& memory)
      : market_(market),
        request_(request),
        completion_(completion),
        recalls_(market.size),
        unexpired_{~Nodes()} {
    double heaviest = 0;
    for (int node = 0; node < market.size; ++node) {
      if (request.dominance != Dominance::kExact) recalls_[node].set();
      for (int other : memory.recalls[node]) recalls_[node].set(other);
      if (!market.services[node].empty()) heaviest += market.services[node].back().load;
    }
    for (int node = 0; node < market.size; ++node) {
      fronts_.emplace_back(market, request.dominance, std::min(heaviest, request.capacity), steps_);
    }
    if (request.dominance == Dominance::kExact) order_expiries(memory);
  }

  // Gives up on a route with more stops than there are customers, and returns just that one.
  Labelled run(const Deadline& deadline) {
    labels_.push_back({});
    extend(0);
    for (std::size_t round = 1; !queue_.empty(); ++round) {
      const int index = queue_.top().second;
      queue_.pop();
      if (labels_[index].stops >= market_.size) return {{path(0, index)}, false, steps_};
      if (steps_ > request_.most_steps || labels_.size() * sizeof(Label) > kMostBytes ||
          (round % 64 == 0 && deadline.expired())) {
        return {best_paths(), false, steps_};
      }
      const Label& label = labels_[index];
      if (is_dominated(label)) continue;
      fronts_[label.node].add(label.state, label.to_come);
      extend(index);
    }
    return {best_paths(), true, steps_};
  }

 private:
  static constexpr std::size_t kMostBytes = std::size_t{1} << 28;
  static constexpr double kStepsPerLabel = 120;
  static constexpr double kStepsPerHead = 15;

  struct Label {
    State<kNodes> state;
    int parent = 0;
    short node = 0;
    short level = kLate;
    short stops = 0;
    short to_come = 0;  // At least so many stops follow, in any route that is wanted.
  };

  void extend(int index) {
    const Label from = labels_[index];
    const std::vector<int>& heads = market_.heads[from.node];
    const std::size_t count =
        from.node ? std::min(heads.size(), request_.most_heads) : heads.size();
    steps_ += kStepsPerHead * static_cast<double>(count);
    for (int head : std::span(heads).first(count)) {
      const double time = from.state.time + market_.time(from.node, head);
      if (time > market_.max_length || from.state.visited[head]) continue;
      Label next = {from.state, index, static_cast<short>(head), kLate,
                    static_cast<short>(from.stops + 1)};
      State<kNodes>& state = next.state;
      state.time = time;
      state.visited &= recalls_[head] &
                       unexpired_[std::ranges::lower_bound(expiries_, time) - expiries_.begin()];
      state.visited.set(head);
      state.odd_sets ^= market_.sets_of[head];
      const double cost = state.cost + market_.arrival_weight * time +
                          market_.cost_of(from.state.odd_sets & market_.sets_of[head]);
      if (time > market_.deadlines[head]) {
        state.cost = cost + market_.late_costs[head];
        consider(next);
        continue;
      }
      for (const Service& service : market_.services[head]) {
        const double load = from.state.load + service.load;
        state.load = std::min(load, request_.capacity);
        state.cost = cost + service.cost + market_.overflow_cost * (load - state.load);
        next.level = static_cast<short>(service.level);
        consider(next);
      }
    }
  }

  void consider(Label label) {
    const State<kNodes>& state = label.state;
    if (state.cost == kInfinity) return;
    const double length = state.time + market_.time(label.node, 0);
    const bool ends = state.cost < request_.threshold && length < kInfinity &&
                      length <= market_.max_length && !(state.odd_sets & market_.even_sets);
    label.to_come =
        static_cast<short>(completion_ ? completion_->fewest_stops(label.node, state.time,
                                                                   request_.capacity - state.load,
                                                                   request_.threshold - state.cost)
                                       : 1);
    const bool goes_on = label.to_come != Completion::kHopeless && !is_dominated(label);
    if (!ends && !goes_on) return;
    const int index = static_cast<int>(labels_.size());
    if (ends) ends_.emplace_back(state.cost, index);
    if (goes_on) queue_.emplace(state.time, index);
    labels_.push_back(label);
    steps_ += kStepsPerLabel;
  }

  bool is_dominated(const Label& label) const {
    return fronts_[label.node].dominates(label.state, label.to_come);
  }

  void order_expiries(const Memory& memory) {
    std::vector<std::pair<double, int>> expiries;
    for (int node = 1; node < market_.size; ++node) {
      const double reward = -market_.late_costs[node];
      const double unprofitable = reward > 0 ? reward / market_.arrival_weight : 0;
      if (!memory.is_lasting[node]) {
        expiries.emplace_back(std::max(market_.deadlines[node], unprofitable), node);
      }
    }
    std::ranges::sort(expiries);
    for (const auto& [time, node] : expiries) {
      expiries_.push_back(time);
      unexpired_.push_back(Nodes(unexpired_.back()).reset(node));
    }
  }

  // The cheapest few for each last stop, so that the columns differ.
  std::vector<Path> best_paths() {
    std::sort(ends_.begin(), ends_.end());
    std::vector<std::size_t> taken(market_.size);
    std::vector<Path> paths;
    for (const auto& [cost, index] : ends_) {
      if (paths.size() == request_.most_paths) break;
      if (taken[labels_[index].node]++ <= 3 * request_.most_paths / market_.size) {
        paths.push_back(path(cost, index));
      }
    }
    return paths;
  }

  Path path(double cost, int index) const {
    Path path{cost, {}, {}};
    for (; index; index = labels_[index].parent) {
      path.stops.insert(path.stops.begin(), labels_[index].node);
      path.levels.insert(path.levels.begin(), labels_[index].level);
    }
    return path;
  }

  using Entry = std::pair<double, int>;

  const Market& market_;
  const Request request_;
  const Completion* completion_;
  std::vector<Nodes> recalls_;
  std::vector<double> expiries_;
  std::vector<Nodes> unexpired_;  // After so many of the expiries.
  std::vector<Label> labels_;
  std::vector<Front<kNodes>> fronts_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
  std::vector<Entry> ends_;
  double steps_ = 0;
};

}  // namespace routeproof::relief
