// A row over arcs whose coefficients depend only on the classes of an arc's two ends.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

namespace routeproof {

class ArcRow {
 public:
  ArcRow(std::vector<std::uint16_t> classes, std::vector<double> table, std::size_t width)
      : classes_(std::move(classes)), table_(std::move(table)), width_(width) {
    for (auto node_class : classes_) {
      if (node_class >= width_) throw std::invalid_argument("a class has no row in the table");
    }
  }

  double on_arc(int tail, int head) const {
    return table_[classes_[tail] * width_ + classes_[head]];
  }

  // An edge stands for either of its two arcs.
  double on_edge(int tail, int head) const { return (on_arc(tail, head) + on_arc(head, tail)) / 2; }

  // Adds weight times this row to a square matrix, touching only the blocks that are not zero.
  void add_to(double* matrix, double weight) const {
    const std::size_t size = classes_.size();
    std::vector<std::vector<int>> members(width_);
    for (std::size_t node = 0; node < size; ++node) members[classes_[node]].push_back(int(node));
    for (std::size_t from = 0; from < width_; ++from) {
      for (std::size_t to = 0; to < width_; ++to) {
        const double term = weight * table_[from * width_ + to];
        if (term == 0) continue;
        for (int tail : members[from]) {
          for (int head : members[to]) matrix[tail * size + head] += term;
        }
      }
    }
  }

 private:
  std::vector<std::uint16_t> classes_;
  std::vector<double> table_;
  std::size_t width_;
};

}  // namespace routeproof
