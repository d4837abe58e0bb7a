// Sketches of labels at one vertex, for the dominance test.
#pragma once

#include "labelling/label.hpp"

namespace routeproof {

// Whether every way to finish `theirs` also finishes `ours`, at no more cost.
template <int Words>
bool outdoes(const Label<Words>& ours, const Label<Words>& theirs, const Rank1States<Words>& cuts) {
  bool within = ours.slope <= theirs.slope && ours.cost <= theirs.cost;
  for (int r = 0; r < kMostResources; ++r) within &= ours.used[r] <= theirs.used[r];
  return within && !(ours.memory & ~theirs.memory) &&
         cuts.affords(ours.states, theirs.states, theirs.cost - ours.cost);
}

// A label at a vertex, about to be tested against others there.
template <int Words>
struct Candidate {
  const Label<Words>& label;
  const Sketch& sketch;
  const Prices<Words>& prices;
  int vertex;
};

// Fill it either by `append` or by `merge`.
class Frontier {
 public:
  void clear() {
    blocks_.clear();
    size_ = 0;
    is_sorted_ = false;
  }

  void append(const Sketch& sketch) {
    if (size_ % kLanes == 0) blocks_.emplace_back();
    set(size_++, sketch);
  }

  // Keeps the dearest first. Later labels tend to be cheaper, so few have to move.
  void merge(std::vector<Sketch>& added) {
    std::ranges::sort(added, [](const Sketch& a, const Sketch& b) {
      return std::pair(a.cost, a.place) < std::pair(b.cost, b.place);
    });
    std::size_t unmoved = size_, free = size_ += added.size();
    blocks_.resize((size_ + kLanes - 1) / kLanes);
    is_sorted_ = true;
    for (const Sketch& sketch : added) {
      while (unmoved > 0 && get(unmoved - 1).cost <= sketch.cost) set(--free, get(--unmoved));
      set(--free, sketch);
    }
  }

  // Sketches' places are in `labels`.
  template <int Words>
  bool dominates(const Candidate<Words>& path, const std::vector<Label<Words>>& labels,
                 Meter& meter) const {
#ifdef ROUTEPROOF_AVX2
    if (path.prices.rules->use_avx2) return scan_avx2(path, labels, meter);
#endif
    return scan<sift>(path, labels, meter);
  }

  // Looks at cost and slope alone, so good paths may be lost.
  bool roughly_dominates(double cost, double slope) const {
    for (std::size_t at = size_; at-- > 0 && get(at).cost <= float(cost);) {
      if (get(at).slope <= float(slope)) return true;
    }
    return false;
  }

 private:
  Sketch get(std::size_t at) const { return blocks_[at / kLanes].get(at % kLanes); }
  void set(std::size_t at, const Sketch& sketch) { blocks_[at / kLanes].set(at % kLanes, sketch); }

  template <auto Sift, int Words>
  bool scan(const Candidate<Words>& path, const std::vector<Label<Words>>& labels,
            Meter& meter) const {
    const Sketch sketch = path.sketch;
    const Dues& dues = path.prices.cuts.dues(path.vertex);
    std::size_t steps = 0;
    bool is_dominated = false;
    for (std::size_t seen = 0; seen < blocks_.size() && !is_dominated; ++seen) {
      const Sketches& block = blocks_[is_sorted_ ? blocks_.size() - 1 - seen : seen];
      steps += 3;
      unsigned lanes = Sift(block, sketch, dues);
      for (; lanes && !is_dominated; lanes &= lanes - 1, steps += 8) {
        const auto& other = labels[block.place[std::countr_zero(lanes)]];
        is_dominated = outdoes(other, path.label, path.prices.cuts);
      }
      if (is_sorted_ && block.cost[0] > sketch.cost) break;
    }
    meter.steps += steps;
    return is_dominated;
  }

#ifdef ROUTEPROOF_AVX2
  template <int Words>
  ROUTEPROOF_AVX2 __attribute__((flatten)) bool scan_avx2(const Candidate<Words>& path,
                                                          const std::vector<Label<Words>>& labels,
                                                          Meter& meter) const {
    return scan<sift_avx2>(path, labels, meter);
  }
#endif

  std::vector<Sketches> blocks_;
  std::size_t size_ = 0;
  bool is_sorted_ = false;
};

}  // namespace routeproof
