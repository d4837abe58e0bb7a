#include "support.hpp"

#include <numeric>
#include <stdexcept>

namespace routeproof {

Support::Support(std::span<const int> tails, std::span<const int> heads,
                 std::span<const double> values, std::span<const double> loads)
    : nodes_(loads.size()), node_of_(loads.size()) {
  if (loads.empty() || tails.size() != values.size() || heads.size() != values.size()) {
    throw std::invalid_argument("A point needs a depot, and a tail and a head for each value.");
  }
  for (int node = 1; node < size(); ++node) {
    nodes_[node].customers = {node};
    nodes_[node].load = loads[node];
    node_of_[node] = node;
  }
  for (std::size_t arc = 0; arc < values.size(); ++arc) {
    const int tail = tails[arc], head = heads[arc];
    if (std::min(tail, head) < 0 || std::max(tail, head) >= size()) {
      throw std::invalid_argument("An arc ends at a node that does not exist.");
    }
    if (values[arc] < kZero || tail == head) continue;
    if (tail == 0) {
      nodes_[head].from_depot += values[arc];
    } else if (head == 0) {
      nodes_[tail].to_depot += values[arc];
    } else {
      nodes_[tail].links.push_back({head, values[arc]});
      nodes_[head].links.push_back({tail, values[arc]});
    }
  }
  tidy();
}

void Support::tidy() {
  Nodes place(size(), -1);
  for (Node& node : nodes_) {
    std::vector<Link> joined;
    node.crossing = node.at_depot();
    for (const Link& link : node.links) {
      node.crossing += link.value;
      if (place[link.node] < 0) {
        place[link.node] = static_cast<int>(joined.size());
        joined.push_back({link.node, 0});
      }
      joined[place[link.node]].value += link.value;
    }
    for (const Link& link : joined) place[link.node] = -1;
    node.links = std::move(joined);
  }
}

double Support::value(int one, int other) const {
  for (const Link& link : nodes_[one].links) {
    if (link.node == other) return link.value;
  }
  return 0;
}

double Support::crossing(const Nodes& nodes) const {
  std::vector<char> inside(size());
  for (int node : nodes) inside.at(node) = true;
  double total = 0;
  for (int node : nodes) {
    total += nodes_[node].at_depot();
    for (const Link& link : nodes_[node].links) total += inside[link.node] ? 0 : link.value;
  }
  return total;
}

double Support::load(const Nodes& nodes) const {
  double total = 0;
  for (int node : nodes) total += nodes_[node].load;
  return total;
}

Nodes Support::all() const {
  Nodes nodes(size() - 1);
  std::iota(nodes.begin(), nodes.end(), 1);
  return nodes;
}

Nodes Support::complement(const Nodes& nodes) const {
  std::vector<char> inside(size());
  for (int node : nodes) inside[node] = true;
  Nodes rest = all();
  std::erase_if(rest, [&](int node) { return inside[node]; });
  return rest;
}

Nodes Support::customers_of(const Nodes& nodes) const {
  Nodes customers;
  for (int node : nodes) {
    customers.insert(customers.end(), nodes_[node].customers.begin(), nodes_[node].customers.end());
  }
  std::ranges::sort(customers);
  return customers;
}

std::vector<Nodes> Support::components(const Nodes& nodes, double least) const {
  std::vector<char> waiting(size());
  for (int node : nodes) waiting[node] = true;
  std::vector<Nodes> parts;
  for (int start : nodes) {
    if (!waiting[start]) continue;
    waiting[start] = false;
    Nodes part{start};
    for (std::size_t next = 0; next < part.size(); ++next) {
      for (const Link& link : nodes_[part[next]].links) {
        if (!waiting[link.node] || link.value < least) continue;
        waiting[link.node] = false;
        part.push_back(link.node);
      }
    }
    parts.push_back(std::move(part));
  }
  return parts;
}

Support Support::merged(const std::vector<Nodes>& groups) const {
  Support result;
  result.nodes_.resize(groups.size() + 1);
  Nodes group_of(size());
  for (int group = 1; group < result.size(); ++group) {
    for (int node : groups[group - 1]) group_of[node] = group;
  }
  for (int node = 1; node < size(); ++node) {
    const Node& part = nodes_[node];
    Node& whole = result.nodes_[group_of[node]];
    whole.customers.insert(whole.customers.end(), part.customers.begin(), part.customers.end());
    whole.load += part.load;
    whole.from_depot += part.from_depot;
    whole.to_depot += part.to_depot;
    for (const Link& link : part.links) {
      const int other = group_of[link.node];
      if (other != group_of[node]) whole.links.push_back({other, link.value});
    }
  }
  for (int node : node_of_) result.node_of_.push_back(group_of[node]);
  result.tidy();
  return result;
}

std::vector<Nodes> Support::tight_groups() const {
  std::vector<char> taken(size());
  // A node whose own cut is broken stays, so that the searches see it.
  for (int node : all()) taken[node] = nodes_[node].crossing < 2 - 1e-3 || nodes_[node].load > 1;
  const std::vector<char> broken = taken;
  const auto group_at = [&](int node) -> Nodes {
    for (const Link& link : nodes_[node].links) {
      if (!taken[link.node] && link.value > 1 - kZero) return {node, link.node};
    }
    for (const Link& first : nodes_[node].links) {
      if (taken[first.node] || first.value < 0.6) continue;
      for (const Link& second : nodes_[node].links) {
        if (taken[second.node] || second.node == first.node) continue;
        const double third = value(first.node, second.node);
        if (std::max(second.value, third) > 1 - kZero) continue;
        if (first.value + second.value + third > 2 - kZero) return {node, first.node, second.node};
      }
    }
    return {};
  };
  std::vector<Nodes> groups;
  for (int node : all()) {
    if (taken[node]) continue;
    Nodes group = group_at(node);
    for (int member : group) taken[member] = true;
    if (!group.empty()) groups.push_back(std::move(group));
  }
  for (int node : all()) {
    if (!taken[node] || broken[node]) groups.push_back({node});
  }
  return groups;
}

Support Support::shrunk() const {
  Support result = merged(tight_groups());
  for (;;) {
    const auto groups = result.tight_groups();
    if (static_cast<int>(groups.size()) == result.size() - 1) return result;
    result = result.merged(groups);
  }
}

}  // namespace routeproof
