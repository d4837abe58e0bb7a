// The labels kept at one vertex, cheapest first, for the dominance test.
#pragma once

#include "labelling/label.hpp"

namespace routeproof {

// Whether every way to finish `theirs` also finishes `ours`, at no more cost. Memories are compared
// by the caller.
template <int Words>
bool outdoes(const Label<Words>& ours, const Label<Words>& theirs, const Rank1States<Words>& cuts) {
  bool within = ours.slope <= theirs.slope && ours.cost <= theirs.cost;
  for (int r = 0; r < kMostResources; ++r) within &= ours.used[r] <= theirs.used[r];
  return within && cuts.affords(ours.states, theirs.states, theirs.cost - ours.cost);
}

template <int Words>
class Frontier {
 public:
  using Labels = std::vector<Label<Words>>;

  void clear() { entries_.clear(); }
  std::size_t size() const { return entries_.size(); }

  // Takes in the vertex's labels that it does not hold yet.
  void catch_up(const Labels& labels) {
    const auto cheaper = [](const Entry& a, const Entry& b) { return a.cost < b.cost; };
    const std::size_t known = entries_.size();
    for (std::size_t place = known; place < labels.size(); ++place) {
      const auto& label = labels[place];
      entries_.push_back({label.cost, label.memory, float(label.slope), std::int32_t(place)});
    }
    std::sort(entries_.begin() + known, entries_.end(), cheaper);
    std::inplace_merge(entries_.begin(), entries_.begin() + known, entries_.end(), cheaper);
  }

  bool dominates(const Label<Words>& label, const Labels& labels, const Rank1States<Words>& cuts,
                 double& steps) const {
    const float slope = float(label.slope);
    std::size_t seen = 0;
    for (const Entry& entry : entries_) {
      if (entry.cost > label.cost) break;
      ++seen;
      if ((entry.memory & ~label.memory) | (entry.slope > slope)) continue;
      seen += 4;
      if (outdoes(labels[entry.place], label, cuts)) {
        steps += seen;
        return true;
      }
    }
    steps += seen;
    return false;
  }

  // Looks at cost and slope alone, so good paths may be lost.
  bool roughly_dominates(const Label<Words>& label) const {
    for (const Entry& entry : entries_) {
      if (entry.cost > label.cost) break;
      if (entry.slope <= float(label.slope)) return true;
    }
    return false;
  }

 private:
  struct Entry {
    double cost;
    Neighbourhoods::Memory memory;
    float slope;
    std::int32_t place;
  };

  std::vector<Entry> entries_;
};

}  // namespace routeproof
