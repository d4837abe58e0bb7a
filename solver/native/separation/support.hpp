// The support graph of an LP solution: the edges in use, with sets of customers shrunk to nodes.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

namespace routeproof {

using Nodes = std::vector<int>;

// An LP value below this is noise.
constexpr double kZero = 1e-7;

// Loads are in vehicles: a demand over the capacity.
inline int vehicles_for(double load) { return std::max(1, static_cast<int>(std::ceil(load))); }

struct Link {
  int node;
  double value;
};

struct Node {
  Nodes customers;
  std::vector<Link> links;  // To other customers, each once, both directions summed.
  double load = 0;
  double from_depot = 0;
  double to_depot = 0;
  double crossing = 0;  // All its edges, the depot's included.

  double at_depot() const { return from_depot + to_depot; }
};

// Node 0 is the depot, and has no links.
class Support {
 public:
  Support(std::span<const int> tails, std::span<const int> heads, std::span<const double> values,
          std::span<const double> loads);

  int size() const { return static_cast<int>(nodes_.size()); }
  const Node& operator[](int node) const { return nodes_[node]; }
  int node_of(int customer) const { return node_of_[customer]; }
  double value(int one, int other) const;
  double crossing(const Nodes& nodes) const;
  double load(const Nodes& nodes) const;

  Nodes all() const;
  Nodes complement(const Nodes& nodes) const;
  Nodes customers_of(const Nodes& nodes) const;

  // The connected parts of a set, by the edges of at least some value.
  std::vector<Nodes> components(const Nodes& nodes, double least = 0) const;

  // One node for each group. The groups hold every node but the depot, once.
  Support merged(const std::vector<Nodes>& groups) const;

  // Merges pairs and triples that one route passes through. No broken capacity cut is lost: a set
  // that splits such a group can take in the rest, and its crossing does not grow.
  Support shrunk() const;

  // Merges only the paths of whole edges, which leaves more ways to split a set.
  Support with_paths_shrunk() const { return merged(components(all(), 1 - kZero)); }

 private:
  Support() = default;
  void tidy();
  std::vector<Nodes> tight_groups() const;

  std::vector<Node> nodes_;
  Nodes node_of_;
};

}  // namespace routeproof
