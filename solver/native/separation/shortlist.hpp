// Scored sets of nodes, from which the best that differ enough from each other are picked.
#pragma once

#include <cstdint>
#include <unordered_set>

#include "bits.hpp"
#include "effort.hpp"
#include "support.hpp"

namespace routeproof {

class Shortlist {
 public:
  explicit Shortlist(int nodes) : nodes_(nodes) {}

  int size() const { return static_cast<int>(entries_.size()); }

  // Sets of different kinds never count as alike.
  void add(const Nodes& nodes, double score, int kind = 0) {
    if (!known_.insert(hash_of(nodes)).second) return;
    entries_.push_back({nodes, Bits(nodes_, nodes), score, kind});
  }

  // Highest score first. Two sets are alike when they share more than `overlap` of their union.
  std::vector<Nodes> best(int most, double overlap) {
    std::ranges::stable_sort(entries_, std::greater{}, &Entry::score);
    std::vector<const Entry*> picked;
    std::vector<Nodes> sets;
    for (const Entry& entry : entries_) {
      if (static_cast<int>(picked.size()) >= most) break;
      const auto is_alike = [&](const Entry* other) {
        return other->kind == entry.kind && likeness(entry, *other) > overlap;
      };
      if (std::ranges::any_of(picked, is_alike)) continue;
      picked.push_back(&entry);
      sets.push_back(entry.nodes);
    }
    return sets;
  }

 private:
  struct Entry {
    Nodes nodes;
    Bits bits;
    double score;
    int kind;
  };

  // Large sets are compared by what they leave out.
  double likeness(const Entry& one, const Entry& other) const {
    const int shared = one.bits.shared_with(other.bits);
    const int either = static_cast<int>(one.nodes.size() + other.nodes.size()) - shared;
    return 1 - static_cast<double>(either - shared) / std::min(either, nodes_ - shared);
  }

  int nodes_;
  std::vector<Entry> entries_;
  std::unordered_set<std::uint64_t> known_;
};

}  // namespace routeproof
