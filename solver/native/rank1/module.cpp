// Separation of rank-1 cuts.
#include <nanobind/stl/tuple.h>

#include <cmath>

#include "common/arrays.hpp"
#include "rank1/separation.hpp"

namespace routeproof {
namespace {

// Returns the cuts' weights, flat, their denominators and the steps taken.
auto separate(int size, VectorIn<std::int32_t> starts, VectorIn<std::int32_t> stops,
              VectorIn<double> values, double least_violation, std::size_t seeds, std::size_t most,
              int most_per_customer, double memory_aversion, int threads) {
  std::vector<std::int8_t> weights;
  std::vector<std::int32_t> denominators;
  double steps = 0;
  {
    nb::gil_scoped_release released;
    std::vector<std::vector<int>> routes;
    for (std::size_t route = 0; route < values.size(); ++route) {
      routes.emplace_back(stops.data() + starts(route), stops.data() + starts(route + 1));
    }
    Rank1Separation separation(size, std::move(routes), to_vector(values));
    Team team(threads);
    auto found = separation.find(least_violation, seeds, team);
    const auto strength = [](const Found& cut) {
      return cut.violation /
             std::sqrt(double(std::max(1, cut.pattern->limit())) * cut.customers.size());
    };
    std::stable_sort(found.begin(), found.end(),
                     [&](const Found& a, const Found& b) { return strength(a) > strength(b); });
    found.resize(std::min(found.size(), 40 * most));
    // Every remembered customer slows pricing down.
    std::vector<std::pair<double, std::size_t>> ranked(found.size());
    team.share(found.size(), [&](std::size_t at, int) {
      const double remembered = size - std::ranges::count(separation.with_memory(found[at]), -1);
      ranked[at] = {-strength(found[at]) / (1 + memory_aversion * remembered), at};
    });
    std::sort(ranked.begin(), ranked.end());
    std::vector<int> uses(size);
    for (const auto& [score, at] : ranked) {
      const auto& customers = found[at].customers;
      if (denominators.size() == most) break;
      if (std::ranges::any_of(customers, [&](int c) { return uses[c] >= most_per_customer; }))
        continue;
      for (int customer : customers) ++uses[customer];
      const auto row = separation.with_memory(found[at]);
      weights.insert(weights.end(), row.begin(), row.end());
      denominators.push_back(found[at].pattern->denominator);
    }
    steps = separation.steps + 3000.0 * found.size();
  }
  return std::tuple(to_numpy(std::move(weights)), to_numpy(std::move(denominators)), steps);
}

}  // namespace

NB_MODULE(rank1, module) { module.def("separate", separate); }

}  // namespace routeproof
