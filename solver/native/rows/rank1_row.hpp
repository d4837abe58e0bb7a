// A limited-memory rank-1 row over routes.
#pragma once

#include <cstdint>
#include <vector>

namespace routeproof {

struct Rank1Row {
  // Per node: its numerator, 0 where it is only remembered, and -1 where the sum is forgotten.
  std::vector<std::int8_t> weights;
  int denominator;

  int on_route(const std::int32_t* first, const std::int32_t* last) const {
    int coefficient = 0, state = 0;
    for (; first != last; ++first) {
      const int weight = weights[*first];
      state = weight < 0 ? 0 : state + weight;
      if (state >= denominator) {
        state -= denominator;
        ++coefficient;
      }
    }
    return coefficient;
  }
};

}  // namespace routeproof
