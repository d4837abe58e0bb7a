// The labels settled at one node, kept so that the search for one that dominates is short.
#pragma once

#include <algorithm>
#include <bitset>
#include <vector>

#include "market.hpp"

namespace routeproof::relief {

// What one label must match to displace another. Only kExact finds the least cost for certain.
enum class Dominance { kCost, kLoad, kExact };

template <std::size_t kNodes>
struct State {
  double cost = 0;  // Overflow so far is paid, and `load` stays within the capacity.
  double time = 0;
  double load = 0;
  std::bitset<kNodes> visited;
  std::uint64_t odd_sets = 0;
};

// States come in order of time. They lie in bands by load, and within a band by cost.
template <std::size_t kNodes>
class Front {
 public:
  Front(const Market& market, Dominance dominance, double heaviest, double& steps)
      : market_(market),
        is_exact_(dominance == Dominance::kExact),
        per_load_(dominance == Dominance::kCost ? 0 : market.overflow_cost),
        bands_(per_load_ > 0 && heaviest > 0 ? (is_exact_ ? kBands : kBands / 4) : 1),
        width_(bands_.size() > 1 ? heaviest / static_cast<double>(bands_.size()) : 1),
        overlooked_(is_exact_ ? 0 : width_ / 3),
        steps_(steps) {}

  // Each of the stops `to_come` gains from a rival's lead in time.
  bool dominates(const State<kNodes>& state, int to_come) const {
    const double per_time = market_.arrival_weight * to_come;
    const int own = band_of(state), count = static_cast<int>(bands_.size());
    for (int turn = 0; turn < count; ++turn) {
      const Band& band = bands_[turn <= own ? own - turn : turn];
      const double dearest = state.cost + per_time * (state.time - band.earliest) -
                             per_load_ * std::max(0.0, band.lightest - state.load - overlooked_);
      if (band.cheapest > dearest) continue;
      for (const State<kNodes>& rival : band.states) {
        if (rival.cost > dearest) break;
        steps_ += 2;
        if (beats(rival, state, per_time)) return true;
      }
    }
    steps_ += count;
    return false;
  }

  // States still to come are later than this one, so rivals that it beats but for time may go.
  void add(const State<kNodes>& state, int to_come) {
    Band& band = bands_[band_of(state)];
    std::vector<State<kNodes>>& states = band.states;
    const auto place = states.insert(
        std::ranges::lower_bound(states, state.cost, {}, &State<kNodes>::cost), state);
    steps_ += 2.0 * static_cast<double>(states.end() - place);
    const auto is_beaten = [&](const State<kNodes>& rival) {
      return beats(state, rival, market_.arrival_weight * to_come);
    };
    states.erase(std::remove_if(place + 1, states.end(), is_beaten), states.end());
    band.cheapest = states.front().cost;
    band.earliest = std::min(band.earliest, state.time);
    if (states.size() == 1) band.earliest = state.time;
    band.lightest = std::min(band.lightest, state.load);
  }

 private:
  static constexpr int kBands = 32;

  struct Band {
    double cheapest = kInfinity;
    double earliest = std::numeric_limits<double>::max();
    double lightest = std::numeric_limits<double>::max();
    std::vector<State<kNodes>> states;
  };

  int band_of(const State<kNodes>& state) const {
    return static_cast<int>(std::min<double>(state.load / width_, bands_.size() - 1));
  }

  bool beats(const State<kNodes>& a, const State<kNodes>& b, double per_time) const {
    if (is_exact_ && (a.visited & ~b.visited).any()) return false;
    const double lead = b.cost - a.cost + per_time * (b.time - a.time) -
                        per_load_ * std::max(0.0, a.load - b.load - overlooked_);
    if (lead < 0 || (a.odd_sets ^ b.odd_sets) & market_.even_sets) return false;
    return !is_exact_ || lead >= market_.cost_of(a.odd_sets & ~b.odd_sets);
  }

  const Market& market_;
  bool is_exact_;
  double per_load_;
  std::vector<Band> bands_;
  double width_;
  double overlooked_;  // The heuristics take loads this close for equal.
  double& steps_;
};

}  // namespace routeproof::relief
