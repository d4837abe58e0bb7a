// Labelling from the depot in order of time, over routes of one size of vehicle.
#pragma once

#include <algorithm>
#include <bit>
#include <bitset>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "common/deadline.hpp"
#include "completion.hpp"
#include "market.hpp"

namespace routeproof::relief {

// What one label must match to displace another. Only kExact finds the least cost for certain.
enum class Dominance { kCost, kLoad, kExact };

struct Path {
  double cost;
  std::vector<int> stops;
  std::vector<int> levels;  // kLate where the stop gets nothing.
};

struct Request {
  double capacity;
  double threshold;  // Only routes that cost less are wanted.
  Dominance dominance;
  std::size_t most_paths;
  double most_steps;
};

struct Labelled {
  std::vector<Path> paths;  // Cheapest first. They may revisit stops.
  bool finished = false;
  double steps = 0;
};

// A route forgets a visit on reaching a stop whose entry in `recalls` does not list it, as in the
// ng-routes of Baldacci, Mingozzi and Roberti.
template <std::size_t kNodes>
class Labelling {
 public:
  using Nodes = std::bitset<kNodes>;

  Labelling(const Market& market, const Request& request, const Completion* completion,
            const std::vector<std::vector<int>>& recalls)
      : market_(market),
        request_(request),
        completion_(completion),
        recalls_(market.size),
        settled_(market.size) {
    for (int node = 0; node < market.size; ++node) {
      if (request.dominance != Dominance::kExact) recalls_[node].set();
      for (int other : recalls[node]) recalls_[node].set(other);
    }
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
      settled_[label.node].push_back(label.state);
      extend(index);
    }
    return {best_paths(), true, steps_};
  }

 private:
  static constexpr std::size_t kMostBytes = std::size_t{1} << 28;
  static constexpr double kStepsPerLabel = 60;

  struct State {
    double cost = 0;  // Overflow so far is paid, and `load` stays within the capacity.
    double time = 0;
    double load = 0;
    Nodes visited;
    std::uint64_t odd_sets = 0;
  };

  struct Label {
    State state;
    int parent = 0;
    short node = 0;
    short level = kLate;
    short stops = 0;
    short to_come = 0;  // At least so many stops follow, in any route that is wanted.
  };

  void extend(int index) {
    const Label from = labels_[index];
    steps_ += 4 * market_.size;
    for (int head = 1; head < market_.size; ++head) {
      const double time = from.state.time + market_.time(from.node, head);
      if (time == kInfinity || time > market_.max_length || from.state.visited[head]) continue;
      Label next = {from.state, index, static_cast<short>(head), kLate,
                    static_cast<short>(from.stops + 1)};
      State& state = next.state;
      state.time = time;
      state.visited &= recalls_[head];
      state.visited.set(head);
      state.odd_sets ^= market_.sets_of[head];
      const double cost = state.cost + market_.arrival_weight * time +
                          set_costs(from.state.odd_sets & market_.sets_of[head]);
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
    const State& state = label.state;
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

  // Settled labels are no later than this one, and each stop to come gains from their lead.
  bool is_dominated(const Label& label) {
    const State& state = label.state;
    const std::vector<State>& rivals = settled_[label.node];
    const double per_time = market_.arrival_weight * label.to_come;
    const double per_load = request_.dominance == Dominance::kCost ? 0 : market_.overflow_cost;
    const bool is_exact = request_.dominance == Dominance::kExact;
    const Nodes open = is_exact ? ~state.visited : Nodes();
    for (auto rival = rivals.rbegin(); rival != rivals.rend(); ++rival) {
      const double lead = state.cost - rival->cost + per_time * (state.time - rival->time) -
                          per_load * std::max(0.0, rival->load - state.load);
      if ((lead < 0) | (rival->visited & open).any()) continue;
      if ((rival->odd_sets ^ state.odd_sets) & market_.even_sets) continue;
      if (request_.dominance == Dominance::kCost ||
          lead >= set_costs(rival->odd_sets & ~state.odd_sets)) {
        steps_ += static_cast<double>(rival - rivals.rbegin());
        return true;
      }
    }
    steps_ += static_cast<double>(rivals.size());
    return false;
  }

  double set_costs(std::uint64_t sets) const {
    double cost = 0;
    for (; sets; sets &= sets - 1) cost += market_.set_costs[std::countr_zero(sets)];
    return cost;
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
  std::vector<Label> labels_;
  std::vector<std::vector<State>> settled_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
  std::vector<Entry> ends_;
  double steps_ = 0;
};

}  // namespace routeproof::relief
