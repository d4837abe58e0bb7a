// Finds cheap routes that visit no stop twice, and a bound on the cheapest.
#pragma once

#include <vector>

#include "labelling.hpp"

namespace routeproof::relief {

inline constexpr int kMostNodes = 512;

struct Priced {
  std::vector<Path> paths;
  double least = -kInfinity;  // No route costs less.
  bool finished = false;
  double steps = 0;
};

// Forbids revisits only where they have paid before (decremental state-space relaxation).
class Pricer {
 public:
  explicit Pricer(const std::vector<std::vector<int>>& recalls)
      : memory_{recalls, std::vector<char>(recalls.size()), {}} {}

  Priced price(const Market& market, Request request, const Completion* completion,
               const Deadline& deadline);
  int size() const { return static_cast<int>(memory_.recalls.size()); }

 private:
  Memory memory_;
};

}  // namespace routeproof::relief
