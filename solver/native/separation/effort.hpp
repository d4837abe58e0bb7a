// What every separator shares: counted steps, a deadline, and repeatable random numbers.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "common/deadline.hpp"

namespace routeproof {

// Steps decide how far a search goes, so that runs repeat. The deadline only ends it.
class Effort {
 public:
  explicit Effort(Deadline deadline) : deadline_(deadline) {}

  void add(std::size_t steps) { steps_ += static_cast<std::int64_t>(steps); }
  std::int64_t steps() const { return steps_; }
  bool reached(std::int64_t steps) const { return steps_ >= steps || deadline_.expired(); }
  bool expired() const { return deadline_.expired(); }

 private:
  Deadline deadline_;
  std::int64_t steps_ = 0;
};

// The SplitMix64 finaliser.
inline std::uint64_t scramble(std::uint64_t value) {
  value = (value + 1) * 0x9e3779b97f4a7c15;
  value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  value = (value ^ (value >> 27)) * 0x94d049bb133111eb;
  return value ^ (value >> 31);
}

// The same for any order of the members.
inline std::uint64_t hash_of(const std::vector<int>& members) {
  std::uint64_t hash = 0;
  for (int member : members) hash ^= scramble(member);
  return hash;
}

// The standard distributions differ between compilers' libraries; this does not.
class Random {
 public:
  int below(int bound) { return static_cast<int>(scramble(state_++) % bound); }
  double between(double low, double high) {
    return low + (high - low) * below(1 << 20) / (1 << 20);
  }

  // The numbers from `first` up to but excluding `end`, shuffled.
  std::vector<int> order(int first, int end) {
    std::vector<int> values;
    for (int value = first; value < end; ++value) {
      values.push_back(value);
      std::swap(values.back(), values[below(static_cast<int>(values.size()))]);
    }
    return values;
  }

 private:
  std::uint64_t state_ = 0;
};

}  // namespace routeproof
