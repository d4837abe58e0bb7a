#include "pricer.hpp"

#include <algorithm>

namespace routeproof::relief {
namespace {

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
  const bool is_exact =
      request.dominance == Dominance::kExact && static_cast<int>(request.most_heads) >= market.size;
  while (!priced.finished && request.most_steps > 0 && !deadline.expired()) {
    Labelled found = label(market.size, deadline, market, request, completion, memory_);
    priced.steps += found.steps;
    request.most_steps -= found.steps;
    const double least = found.paths.empty() ? request.threshold : found.paths.front().cost;
    if (found.finished && is_exact) priced.least = std::max(priced.least, least);
    memory_.has_grown.assign(market.size, false);
    double least_found = kInfinity;
    for (Path& path : found.paths) {
      if (!revisits(path.stops)) {
        least_found = std::min(least_found, path.cost);
        priced.paths.push_back(std::move(path));
      } else if (least_found == kInfinity) {
        memory_.forbid_revisits(path.stops);
      }
    }
    // Routes that gain half of what the relaxation promises will do, and its bound is then fair.
    priced.finished =
        found.finished && (found.paths.empty() || 2 * least_found <= least + request.threshold);
  }
  return priced;
}

}  // namespace routeproof::relief
