// A limited-memory rank-1 row over routes.
#pragma once

#include <cstdint>
#include <vector>

namespace routeproof {

struct Rank1Row {
  // Per node: its numerator, 0 where it is only remembered, and -1 where the sum is forgotten.
  std::vector<std::int8_t> weights;
  int denominator;
};

// Many rows side by side, so that a stop moves all of their states on at once.
class Rank1Rows {
 public:
  explicit Rank1Rows(const std::vector<const Rank1Row*>& rows) : count_(rows.size()) {
    if (!rows.empty()) weights_.resize(rows[0]->weights.size() * count_);
    for (std::size_t row = 0; row < count_; ++row) {
      denominators_.push_back(std::int8_t(rows[row]->denominator));
      for (std::size_t node = 0; node < rows[row]->weights.size(); ++node) {
        weights_.at(node * count_ + row) = rows[row]->weights[node];
      }
    }
  }

  std::vector<std::int16_t> on_route(const std::int32_t* first, const std::int32_t* last) const {
    const std::size_t count = count_;
    std::vector<std::int16_t> coefficients(count);
    std::vector<std::int8_t> states(count);
    const std::int8_t* denominators = denominators_.data();
    for (; first != last; ++first) {
      const std::int8_t* weights = weights_.data() + *first * count;
      for (std::size_t row = 0; row < count; ++row) {
        const std::int8_t state = (states[row] + weights[row]) & -(weights[row] >= 0);
        const bool overflows = state >= denominators[row];
        states[row] = state - (denominators[row] & -overflows);
        coefficients[row] += overflows;
      }
    }
    return coefficients;
  }

 private:
  std::size_t count_;
  std::vector<std::int8_t> weights_;  // By node and row.
  std::vector<std::int8_t> denominators_;
};

}  // namespace routeproof
