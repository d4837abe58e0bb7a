#include "network.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace routeproof::local_search {

namespace {
constexpr int kNeighbours = 100;
}

Legs::Legs(const double* values, const std::vector<int>& labels, double forbidden)
    : size_(labels.size()), columns_(size_ * size_) {
  rows_.reserve(size_ * size_);
  for (int tail : labels) {
    for (int head : labels) {
      const double value = values[tail * size_ + head];
      rows_.push_back(std::isinf(value) ? forbidden : value);
    }
  }
  rows_[0] = 0;
  for (std::size_t tail = 0; tail < size_; ++tail) {
    for (std::size_t head = 0; head < size_; ++head) {
      columns_[head * size_ + tail] = rows_[tail * size_ + head];
    }
  }
  if (columns_ == rows_) columns_ = std::vector<double>();
}

std::vector<int> nearest_first(const double* legs, int size) {
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  for (auto next = order.begin() + 1; next != order.end(); ++next) {
    const double* row = legs + std::size_t(next[-1]) * size;
    std::iter_swap(
        next, std::min_element(next, order.end(), [&](int a, int b) { return row[a] < row[b]; }));
  }
  return order;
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
