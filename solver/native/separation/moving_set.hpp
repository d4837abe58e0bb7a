// A set of nodes that knows its load and its crossing while nodes come and go.
#pragma once

#include <cstdint>

#include "effort.hpp"
#include "support.hpp"

namespace routeproof {

class MovingSet {
 public:
  explicit MovingSet(const Support& graph)
      : graph_(graph), states_(graph.size()), places_(graph.size()) {}

  const Nodes& members() const { return members_; }
  // The nodes outside that have an edge into the set.
  const Nodes& neighbours() const { return neighbours_; }
  bool contains(int node) const { return states_[node].inside; }
  // The edges between a node and the set.
  double attachment(int node) const { return states_[node].attachment; }
  double load() const { return load_; }
  double crossing() const { return crossing_; }
  double violation() const { return 2 * vehicles_for(load_) - crossing_; }
  std::uint64_t hash() const { return hash_; }

  double crossing_after(int node) const {
    const double change = graph_[node].crossing - 2 * attachment(node);
    return crossing_ + (contains(node) ? -change : change);
  }

  double load_after(int node) const {
    return load_ + (contains(node) ? -graph_[node].load : graph_[node].load);
  }

  // Takes a node in, or lets it go.
  void flip(int node) {
    crossing_ = crossing_after(node);
    load_ = load_after(node);
    hash_ ^= scramble(node);
    State& state = states_[node];
    const bool joins = state.inside = !state.inside;
    if (joins) {
      if (state.links_in) unlist(neighbours_, node);
      list(members_, node);
    } else {
      unlist(members_, node);
      if (state.links_in) list(neighbours_, node);
    }
    for (const Link& link : graph_[node].links) {
      State& other = states_[link.node];
      if (joins) {
        other.attachment += link.value;
        if (other.links_in++ == 0 && !other.inside) list(neighbours_, link.node);
      } else {
        other.attachment -= link.value;
        if (--other.links_in == 0 && !other.inside) unlist(neighbours_, link.node);
      }
    }
  }

  void assign(const Nodes& nodes) {
    for (int node : members_) states_[node] = {};
    for (int node : neighbours_) states_[node] = {};
    members_.clear();
    neighbours_.clear();
    load_ = crossing_ = 0;
    hash_ = 0;
    for (int node : nodes) flip(node);
  }

 private:
  struct State {
    double attachment = 0;
    int links_in = 0;
    bool inside = false;
  };

  void list(Nodes& nodes, int node) {
    places_[node] = static_cast<int>(nodes.size());
    nodes.push_back(node);
  }

  void unlist(Nodes& nodes, int node) {
    places_[nodes.back()] = places_[node];
    nodes[places_[node]] = nodes.back();
    nodes.pop_back();
  }

  const Support& graph_;
  std::vector<State> states_;
  Nodes places_, members_, neighbours_;
  double load_ = 0, crossing_ = 0;
  std::uint64_t hash_ = 0;
};

// The node among these with the least score, or 0 if every score is infinite.
template <typename Score>
int least(const Nodes& nodes, Score score) {
  int best = 0;
  double best_score = INFINITY;
  for (int node : nodes) {
    if (const double value = score(node); value < best_score) best = node, best_score = value;
  }
  return best;
}

}  // namespace routeproof
