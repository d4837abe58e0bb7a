// Proves that a set of customers needs more than so many vehicles under a chance rule: first from
// its total demand, then by trying every way to share it out.
#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <span>
#include <vector>

#include "separation/effort.hpp"

namespace routeproof::chance {

using Stops = std::vector<int>;

constexpr std::size_t kLongestSearch = 64;

enum class Model {
  kNormal,     // A row is a mean, and a variance times the square of the safety factor.
  kScenarios,  // A row is a demand per scenario. Each route may overflow in `allowed` of them.
  kJoint,      // Likewise, but all routes share the allowance.
};

class Packer {
 public:
  // Rows are in units of a vehicle's capacity, one for each node.
  Packer(Model model, std::span<const double> rows, int width, int allowed);

  int size() const { return static_cast<int>(bulk_.size()); }

  int width() const { return width_; }
  const float* row(int node) const { return rows_.data() + std::size_t(node) * width_; }

  // Whether one vehicle may hold this tally, a sum of at most kLongestSearch rows.
  bool may_hold(const float* tally) const { return overflows(tally, 1) <= allowed_; }

  // Whether one vehicle may hold these stops. A no is certain; a yes may be wrong by a hair.
  bool may_hold(std::span<const int> stops) const;

  // A lower bound on the vehicles for these stops, raised by search only if it is `at_least` or
  // could be brought there. A search gives up after `placements`, and then proves nothing.
  int vehicles_needed(Stops stops, int at_least, std::int64_t placements, Effort& effort);

 private:
  enum class Answer { kFits, kTooFew, kUnknown };

  struct Known {
    int needed;
    int enough;
    int gave_up_at = 0;
    std::int64_t gave_up_after = 0;
  };

  Known& known_about(const Stops& stops, Effort& effort);
  int needed_for_total(const Stops& stops) const;
  int overflows(const float* tally, int vehicles) const;
  Answer share_out(const Stops& stops, int vehicles, std::int64_t placements, Effort& effort);
  Answer place(std::size_t depth, int in_use);
  bool holds(std::size_t depth, const float* tally, const float* added);

  Model model_;
  int width_;
  int allowed_;
  std::vector<float> rows_;
  std::vector<double> bulk_;
  std::map<Stops, Known> known_;
  std::mutex in_use_;

  // The search at hand. Each depth has the tally that it made, and each scenario's heaviest load.
  Stops order_;
  std::vector<const float*> vehicles_;
  std::vector<float> tallies_;
  std::vector<float> peaks_;
  std::int64_t placements_left_ = 0;
};

}  // namespace routeproof::chance
