#include "max_flow.hpp"

namespace routeproof {

namespace {
constexpr double kFull = 1e-9;
}

void MaxFlow::connect(int tail, int head, double forward, double backward) {
  arcs_.push_back({head, std::exchange(first_[tail], static_cast<int>(arcs_.size())), forward});
  arcs_.push_back({tail, std::exchange(first_[head], static_cast<int>(arcs_.size())), backward});
}

bool MaxFlow::find_levels(int source, int sink) {
  level_.assign(first_.size(), -1);
  level_[source] = 0;
  queue_.assign(1, source);
  for (std::size_t next = 0; next < queue_.size() && level_[sink] < 0; ++next) {
    const int node = queue_[next];
    for (int arc = first_[node]; arc >= 0; arc = arcs_[arc].next) {
      const int head = arcs_[arc].head;
      if (arcs_[arc].room < kFull || level_[head] >= 0) continue;
      level_[head] = level_[node] + 1;
      queue_.push_back(head);
    }
  }
  return level_[sink] >= 0;
}

double MaxFlow::augment(int node, int sink, double most) {
  if (node == sink) return most;
  double sent = 0;
  for (int& arc = current_[node]; arc >= 0; arc = arcs_[arc].next) {
    if (arcs_[arc].room < kFull || level_[arcs_[arc].head] != level_[node] + 1) continue;
    const double more = augment(arcs_[arc].head, sink, std::min(most - sent, arcs_[arc].room));
    arcs_[arc].room -= more;
    arcs_[arc ^ 1].room += more;
    sent += more;
    if (most - sent < kFull) break;
  }
  return sent;
}

double MaxFlow::push(int source, int sink, Effort& effort) {
  double total = 0;
  effort.add(arcs_.size());
  while (find_levels(source, sink)) {
    current_ = first_;
    total += augment(source, sink, INFINITY);
    effort.add(arcs_.size());
  }
  return total;
}

Nodes CheapestSet::solve(Effort& effort) {
  flow_.push(source_, 0, effort);
  Nodes nodes;
  for (int node = 1; node < source_; ++node) {
    if (flow_.is_reached(node)) nodes.push_back(node);
  }
  return nodes;
}

}  // namespace routeproof
