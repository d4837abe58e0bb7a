#include "network.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace routeproof::local_search {

namespace {
constexpr int kNeighbours = 100;
}

Legs::Legs(const double* values, int size, double forbidden)
    : size_(size), rows_(values, values + size_ * size_), columns_(rows_.size()) {
  for (double& value : rows_) value = std::isinf(value) ? forbidden : value;
  rows_[0] = 0;
  for (std::size_t tail = 0; tail < size_; ++tail) {
    for (std::size_t head = 0; head < size_; ++head) {
      columns_[head * size_ + tail] = rows_[tail * size_ + head];
    }
  }
}

void Network::rank_neighbours(double waiting) {
  const auto outward = [&](int a, int b) {
    return cost.from(a)[b] + (timed ? waiting * time.from(a)[b] : 0);
  };
  const auto inward = [&](int a, int b) {
    return cost.into(a)[b] + (timed ? waiting * time.into(a)[b] : 0);
  };
  neighbours.assign(size, {});
  remoteness.assign(size, 0);
  std::vector<std::pair<double, int>> ranked;
  for (int node = 1; node < size; ++node) {
    remoteness[node] = outward(0, node) + inward(0, node);
    ranked.clear();
    for (int other = 1; other < size; ++other) {
      const double gap = std::min(outward(node, other), inward(node, other));
      // Ties go round from the node itself, so that customers at one address do not all list the
      // same few.
      ranked.emplace_back(other == node ? -1 : gap, other < node ? other + size : other);
    }
    const auto last = ranked.begin() + std::min(kNeighbours, size - 1);
    std::nth_element(ranked.begin(), last - 1, ranked.end());
    std::sort(ranked.begin(), last);
    for (auto near = ranked.begin(); near != last; ++near) {
      neighbours[node].push_back(near->second % size);
    }
  }
}

}  // namespace routeproof::local_search
