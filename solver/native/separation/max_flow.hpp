// Dinic's maximum flow, on real capacities.
#pragma once

#include "effort.hpp"
#include "support.hpp"

namespace routeproof {

class MaxFlow {
 public:
  explicit MaxFlow(int size) : first_(size, -1) {}

  void connect(int tail, int head, double forward, double backward = 0);

  // Sends what more can be sent, and returns that amount.
  double push(int source, int sink, Effort& effort);

  // After a push: whether a node is on the source's side of the minimum cut nearest to it.
  bool is_reached(int node) const { return level_[node] >= 0; }

 private:
  struct Arc {
    int head, next;
    double room;
  };

  bool find_levels(int source, int sink);
  double augment(int node, int sink, double most);

  std::vector<Arc> arcs_;
  Nodes first_, level_, current_, queue_;
};

// Finds the set of customers that minimises the value of its boundary plus its nodes' prices.
class CheapestSet {
 public:
  // `weight(node, link)` is what an edge costs when one end is in the set. It must be symmetric.
  template <typename Weight>
  CheapestSet(const Support& graph, const std::vector<double>& prices, Weight weight)
      : flow_(graph.size() + 1), source_(graph.size()) {
    for (int node : graph.all()) {
      if (prices[node] > 0) flow_.connect(node, 0, prices[node]);
      if (prices[node] < 0) flow_.connect(source_, node, -prices[node]);
      for (const Link& link : graph[node].links) {
        if (link.node > node)
          flow_.connect(node, link.node, weight(node, link), weight(node, link));
      }
    }
  }

  Nodes solve(Effort& effort);
  void require(int node) { flow_.connect(source_, node, kUnbounded); }
  void forbid(int node) { flow_.connect(node, 0, kUnbounded); }

 private:
  static constexpr double kUnbounded = 1e6;
  MaxFlow flow_;
  int source_;
};

}  // namespace routeproof
