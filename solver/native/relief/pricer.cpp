#include "pricer.hpp"

#include <algorithm>

namespace routeproof::relief {
namespace {

constexpr std::size_t kPathsToLearnFrom = 8;

template <typename... Arguments>
Labelled label(int size, const Deadline& deadline, const Arguments&... arguments) {
  if (size <= 64) return Labelling<64>(arguments...).run(deadline);
  if (size <= 128) return Labelling<128>(arguments...).run(deadline);
  return Labelling<kMostNodes>(arguments...).run(deadline);
}

bool revisits(std::vector<int> stops) {
  std::sort(stops.begin(), stops.end());
  return std::adjacent_find(stops.begin(), stops.end()) != stops.end();
}

}  // namespace

Priced Pricer::price(const Market& market, Request request, const Completion* completion,
                     const Deadline& deadline) {
  Priced priced;
  if (completion && !completion->finished()) return priced;
  if (completion) priced.least = completion->least_route(request.capacity);
  while (request.most_steps > 0 && !deadline.expired()) {
    Labelled found = label(market.size, deadline, market, request, completion, recalls_);
    priced.steps += found.steps;
    request.most_steps -= found.steps;
    if (found.finished && request.dominance == Dominance::kExact) {
      const double least = found.paths.empty() ? request.threshold : found.paths.front().cost;
      priced.least = std::max(priced.least, least);
    }
    std::size_t learnt = 0;
    for (Path& path : found.paths) {
      if (!revisits(path.stops)) {
        priced.paths.push_back(std::move(path));
      } else if (priced.paths.empty() && learnt++ < kPathsToLearnFrom) {
        forbid_revisits(path.stops);
      }
    }
    priced.finished = found.finished && (!learnt || !priced.paths.empty());
    if (!learnt || !priced.paths.empty()) break;
  }
  return priced;
}

void Pricer::forbid_revisits(const std::vector<int>& stops) {
  for (auto first = stops.begin(); first != stops.end(); ++first) {
    const auto again = std::find(first + 1, stops.end(), *first);
    if (again == stops.end()) continue;
    for (auto between = first + 1; between != again; ++between) {
      std::vector<int>& recalled = recalls_[*between];
      if (std::find(recalled.begin(), recalled.end(), *first) == recalled.end()) {
        recalled.push_back(*first);
      }
    }
  }
}

}  // namespace routeproof::relief
