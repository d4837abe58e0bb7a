#include "growth.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <unordered_set>
#include <utility>

namespace routeproof::chance {
namespace {

constexpr double kNoise = 1e-6;

using Neighbours = std::vector<std::vector<std::pair<int, double>>>;

struct Chain {
  Stops stops;
  std::vector<double> visits;  // Of the first stop, the first two, and so on.
};

Chain grow(const Neighbours& neighbours, int first, int largest, double noise, Random& random) {
  std::vector<double> pull(neighbours.size()), liking(neighbours.size());
  std::vector<bool> seen(neighbours.size());
  Chain chain;
  Stops frontier{first};
  seen[first] = true;
  double visits = 0;
  while (!frontier.empty() && std::ssize(chain.stops) < largest) {
    const auto best =
        std::ranges::max_element(frontier, {}, [&](int node) { return pull[node] + liking[node]; });
    const int node = *best;
    frontier.erase(best);
    visits += 1 - pull[node];
    chain.stops.push_back(node);
    chain.visits.push_back(visits);
    for (const auto& [other, value] : neighbours[node]) {
      pull[other] += value;
      if (seen[other]) continue;
      seen[other] = true;
      liking[other] = random.between(0, noise);
      frontier.push_back(other);
    }
  }
  return chain;
}

int entries_of(const GrownSet& set) { return static_cast<int>(set.visits + kNoise); }

double shortfall(const GrownSet& set) { return entries_of(set) + 1 - set.visits; }

bool are_alike(const Stops& one, const Stops& other, double overlap) {
  Stops shared;
  std::ranges::set_intersection(one, other, std::back_inserter(shared));
  return shared.size() > overlap * (one.size() + other.size() - shared.size());
}

}  // namespace

std::vector<GrownSet> grow_sets(int size, std::span<const int> tails, std::span<const int> heads,
                                std::span<const double> values, const Growth& growth,
                                Random& random, Effort& effort) {
  Neighbours neighbours(size);
  for (std::size_t arc = 0; arc < values.size(); ++arc) {
    if (tails[arc] == 0 || heads[arc] == 0) continue;
    neighbours[tails[arc]].emplace_back(heads[arc], values[arc]);
    neighbours[heads[arc]].emplace_back(tails[arc], values[arc]);
  }
  const Stops firsts = random.order(1, size);
  std::vector<GrownSet> sets;
  std::unordered_set<std::uint64_t> hashes;
  for (int start = 0; start < growth.starts && !effort.expired(); ++start) {
    const double noise = growth.noise * (start + 1) / growth.starts;
    Chain chain = grow(neighbours, firsts[start % firsts.size()], growth.largest, noise, random);
    effort.add(800 * chain.stops.size());
    for (double least = size; !chain.stops.empty(); chain.stops.pop_back()) {
      const double visits = chain.visits[chain.stops.size() - 1];
      if (visits > least - kNoise) continue;
      least = visits;
      if (!hashes.insert(hash_of(chain.stops)).second) continue;
      sets.push_back({chain.stops, visits});
      std::ranges::sort(sets.back().stops);
    }
  }
  return sets;
}

std::vector<GrownSet> underserved(std::vector<GrownSet> sets, Packer& packer, const Trial& trial,
                                  Effort& effort) {
  // Sets for few vehicles are quick to settle, and their cuts are sparse.
  std::ranges::stable_sort(
      sets, {}, [](const GrownSet& set) { return 0.1 * entries_of(set) - shortfall(set); });
  const std::int64_t until = effort.steps() + trial.steps;
  std::vector<GrownSet> found;
  for (GrownSet& set : sets) {
    if (std::ssize(found) >= trial.most || effort.expired()) break;
    const auto is_alike = [&](const GrownSet& other) {
      return are_alike(set.stops, other.stops, trial.overlap);
    };
    if (shortfall(set) < trial.least_violation || std::ranges::any_of(found, is_alike)) continue;
    const int wanted = entries_of(set) + 1;
    const std::int64_t placements = effort.steps() < until ? trial.placements : 0;
    if (packer.vehicles_needed(set.stops, wanted, placements, effort) >= wanted) {
      found.push_back(std::move(set));
    }
  }
  return found;
}

}  // namespace routeproof::chance
