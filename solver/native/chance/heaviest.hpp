// For each customer, the largest weight of a set that holds in one vehicle and has it in. Goes
// through every set that holds.
#pragma once

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "packer.hpp"

namespace routeproof::chance {

class Heaviest {
 public:
  Heaviest(const Packer& packer, std::vector<double> weights, std::int64_t steps, Effort& effort)
      : packer_(packer),
        weights_(std::move(weights)),
        steps_(steps),
        effort_(effort),
        heaviest_(weights_.size()),
        tallies_((kLongestSearch + 1) * packer.width()),
        fitting_(kLongestSearch) {}

  // Empty if the effort ran out.
  std::vector<double> find() {
    Stops customers(weights_.size() - 1);
    std::iota(customers.begin(), customers.end(), 1);
    std::ranges::stable_sort(customers, {}, [&](int stop) { return weights_[stop]; });
    extend(0, customers, 0);
    return gave_up_ ? std::vector<double>() : heaviest_;
  }

 private:
  // The largest weight that the set at this depth reaches with some of the candidates, which come
  // lightest first. One that does not fit now fits no larger set either.
  double extend(std::size_t depth, std::span<const int> candidates, double weight) {
    effort_.add((candidates.size() + 1) * (packer_.width() + 40));
    gave_up_ |= depth == kLongestSearch || (++calls_ % 1024 == 0 && effort_.reached(steps_));
    if (gave_up_) return 0;
    Stops& fitting = fitting_[depth];
    fitting.clear();
    double best = weight;
    for (int stop : candidates) {
      if (!packer_.may_hold(with(depth, stop))) continue;
      double reached = weight + weights_[stop];
      if (!fitting.empty()) reached = extend(depth + 1, fitting, reached);
      heaviest_[stop] = std::max(heaviest_[stop], reached);
      best = std::max(best, reached);
      fitting.push_back(stop);
    }
    return best;
  }

  const float* with(std::size_t depth, int stop) {
    const int width = packer_.width();
    const float* tally = &tallies_[depth * width];
    const float* added = packer_.row(stop);
    float* sum = &tallies_[(depth + 1) * width];
    for (int s = 0; s < width; ++s) sum[s] = tally[s] + added[s];
    return sum;
  }

  const Packer& packer_;
  std::vector<double> weights_;
  std::int64_t steps_;
  Effort& effort_;
  std::vector<double> heaviest_;
  std::vector<float> tallies_;
  std::vector<Stops> fitting_;
  std::int64_t calls_ = 0;
  bool gave_up_ = false;
};

}  // namespace routeproof::chance
