// Finds rank-1 cuts on up to five customers that a solution over routes breaks.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <numeric>
#include <set>
#include <vector>

#include "common/team.hpp"

namespace routeproof {

// The multipliers that give facets of the set packing polytope (Pecin et al. 2017).
struct Pattern {
  std::vector<int> numerators;
  int denominator;

  int limit() const { return std::reduce(numerators.begin(), numerators.end()) / denominator; }
};

inline const Pattern kSingle{{1}, 2}, kTriple{{1, 1, 1}, 2};
inline const std::array<Pattern, 8> kLargerPatterns{{{{2, 1, 1, 1}, 3},
                                                     {{1, 1, 1, 1, 1}, 3},
                                                     {{1, 1, 1, 1, 1}, 2},
                                                     {{2, 2, 1, 1, 1}, 4},
                                                     {{3, 1, 1, 1, 1}, 4},
                                                     {{3, 2, 2, 1, 1}, 5},
                                                     {{2, 2, 1, 1, 1}, 3},
                                                     {{3, 3, 2, 2, 1}, 4}}};

struct Found {
  double violation;
  const Pattern* pattern;
  std::vector<int> customers;  // In the order of the numerators.
};

// Aligned, so that the copies of two threads share no cache line.
class alignas(64) Rank1Separation {
 public:
  double steps = 0;

  Rank1Separation(int size, std::vector<std::vector<int>> routes, std::vector<double> values)
      : size_(size),
        routes_(std::move(routes)),
        values_(std::move(values)),
        visits_(size),
        sums_(routes_.size()),
        gains_(size) {
    for (std::size_t route = 0; route < routes_.size(); ++route) {
      for (int stop : routes_[route]) visits_[stop].push_back(int(route));
    }
  }

  // Every broken cut on one or three customers, then local search from `seeds` of the triples.
  std::vector<Found> find(double least_violation, std::size_t seeds, Team& team) {
    std::vector<Found> found, triples = promising_triples();
    for (int customer = 1; customer < size_; ++customer) {
      found.push_back({violation(kSingle, {customer}), &kSingle, {customer}});
    }
    found.insert(found.end(), triples.begin(), triples.end());
    std::set<std::vector<int>> seen;
    for (Found& cut : climb_from(triples, seeds, team)) {
      if (cut.violation > least_violation && seen.insert(key(cut)).second) found.push_back(cut);
    }
    std::erase_if(found, [&](const Found& cut) { return cut.violation <= least_violation; });
    return found;
  }

  // The cut as in Rank1Row, remembering few customers but enough to stay as violated.
  std::vector<std::int8_t> with_memory(const Found& cut) const {
    std::vector<std::int8_t> weights(size_, -1);
    std::vector<int> touched;
    for (std::size_t place = 0; place < cut.customers.size(); ++place) {
      const int customer = cut.customers[place];
      weights[customer] = std::int8_t(cut.pattern->numerators[place]);
      touched.insert(touched.end(), visits_[customer].begin(), visits_[customer].end());
    }
    std::sort(touched.begin(), touched.end());
    touched.erase(std::unique(touched.begin(), touched.end()), touched.end());
    for (int route : touched) remember(routes_[route], cut.pattern->denominator, weights);
    return weights;
  }

 private:
  static std::vector<int> key(const Found& cut) {
    std::vector<int> terms{-cut.pattern->denominator};
    for (std::size_t place = 0; place < cut.customers.size(); ++place) {
      terms.push_back(8 * cut.customers[place] + cut.pattern->numerators[place]);
    }
    std::sort(terms.begin(), terms.end());
    return terms;
  }

  // Remembers the stretch of the route that keeps its coefficient with the fewest new customers.
  static void remember(const std::vector<int>& route, int denominator,
                       std::vector<std::int8_t>& weights) {
    int total = 0;
    for (int stop : route) total += std::max<int>(0, weights[stop]);
    const int needed = total - total % denominator;
    if (needed == 0) return;
    std::size_t best_first = 0, best_end = 0, fewest = route.size() + 1;
    for (std::size_t first = 0; first < route.size(); ++first) {
      if (weights[route[first]] <= 0) continue;
      std::size_t end = first, added = 0;
      int sum = 0;
      for (; end < route.size() && sum < needed; ++end) {
        sum += std::max<int>(0, weights[route[end]]);
        added += weights[route[end]] < 0;
      }
      if (sum >= needed && added < fewest) best_first = first, best_end = end, fewest = added;
    }
    for (std::size_t at = best_first; at < best_end; ++at) {
      weights[route[at]] = std::max<std::int8_t>(0, weights[route[at]]);
    }
  }

  // Adds a customer's numerator to its routes' sums, and returns the change in the left-hand side.
  double shift(int customer, int numerator, int denominator) {
    double change = 0;
    for (int route : visits_[customer]) {
      const int before = sums_[route] / denominator;
      sums_[route] += numerator;
      change += values_[route] * (sums_[route] / denominator - before);
    }
    steps += 4 * visits_[customer].size();
    return change;
  }

  double violation(const Pattern& pattern, const std::vector<int>& customers) {
    double total = 0;
    for (std::size_t place = 0; place < customers.size(); ++place) {
      total += shift(customers[place], pattern.numerators[place], pattern.denominator);
    }
    for (int customer : customers) {
      for (int route : visits_[customer]) sums_[route] = 0;
    }
    return total - pattern.limit();
  }

  // Triples that are broken or nearly so, most broken first.
  std::vector<Found> promising_triples() {
    std::vector<double> together(std::size_t(size_) * size_);
    for (std::size_t route = 0; route < routes_.size(); ++route) {
      for (int a : routes_[route]) {
        for (int b : routes_[route]) together[a * size_ + b] += values_[route];
      }
    }
    const auto shared = [&](int a, int b) { return together[a * size_ + b]; };
    std::vector<Found> triples;
    for (int a = 1; a < size_; ++a) {
      for (int b = a + 1; b < size_; ++b) {
        if (shared(a, b) == 0 || shared(a, b) > 0.999) continue;
        steps += size_;
        for (int c = 1; c < size_; ++c) {
          // Each triple once: from its lowest pair that shares a route.
          if (c == a || c == b || (c < b && shared(a, c) > 0) || (c < a && shared(b, c) > 0))
            continue;
          if (shared(a, b) + shared(a, c) + shared(b, c) < 0.9) continue;
          if (shared(a, c) > 0.999 || shared(b, c) > 0.999) continue;
          const double by = violation(kTriple, {a, b, c});
          if (by > -0.15) triples.push_back({by, &kTriple, {a, b, c}});
        }
      }
    }
    std::stable_sort(triples.begin(), triples.end(),
                     [](const Found& a, const Found& b) { return a.violation > b.violation; });
    return triples;
  }

  // The customer outside the set that adds most to the left-hand side with this numerator.
  int best_addition(const std::vector<int>& customers, int numerator, int denominator) {
    std::fill(gains_.begin(), gains_.end(), 0.0);
    for (std::size_t route = 0; route < routes_.size(); ++route) {
      if (sums_[route] == 0) continue;
      const int left = sums_[route] % denominator;
      // Coming closer to the next whole number breaks ties.
      const double gain = values_[route] * (left + numerator >= denominator ? 1 : 0.01 * left);
      for (int stop : routes_[route]) gains_[stop] += gain;
      steps += routes_[route].size();
    }
    steps += size_ + routes_.size();
    for (int customer : customers) gains_[customer] = -1;
    return int(std::max_element(gains_.begin() + 1, gains_.end()) - gains_.begin());
  }

  std::vector<Found> climb_from(const std::vector<Found>& triples, std::size_t seeds, Team& team) {
    const std::size_t stride = std::max<std::size_t>(1, triples.size() / (4 * seeds + 1));
    seeds = std::min(seeds, (triples.size() + stride - 1) / stride);
    std::vector<Found> climbed(seeds * kLargerPatterns.size());
    std::vector<Rank1Separation> climbers(team.size(), *this);
    team.share(seeds, [&](std::size_t seed, int member) {
      std::vector<int> start = triples[seed * stride].customers;
      std::rotate(start.begin(), start.begin() + seed % 3, start.end());
      std::size_t place = seed * kLargerPatterns.size();
      for (const Pattern& pattern : kLargerPatterns) {
        climbed[place++] = climbers[member].climb(pattern, start);
      }
    });
    const double before = steps;
    for (const Rank1Separation& climber : climbers) steps += climber.steps - before;
    return climbed;
  }

  Found climb(const Pattern& pattern, std::vector<int> customers) {
    const auto& numerators = pattern.numerators;
    const int denominator = pattern.denominator, count = int(numerators.size());
    if (size_ <= count + 1) return {-1, &pattern, {}};
    double total = 0;
    for (int place = 0; place < count; ++place) {
      if (place >= 3) customers.push_back(best_addition(customers, numerators[place], denominator));
      total += shift(customers[place], numerators[place], denominator);
    }
    for (int place = 0, unchanged = 0; unchanged < count; place = (place + 1) % count) {
      const int numerator = numerators[place];
      const double without = total + shift(customers[place], -numerator, denominator);
      const int other = best_addition(customers, numerator, denominator);
      const double with_other = without + shift(other, numerator, denominator);
      if (with_other > total + 1e-6) {
        customers[place] = other, total = with_other, unchanged = 1;
        continue;
      }
      shift(other, -numerator, denominator);
      shift(customers[place], numerator, denominator);
      ++unchanged;
    }
    std::fill(sums_.begin(), sums_.end(), 0);
    return {total - pattern.limit(), &pattern, std::move(customers)};
  }

  int size_;
  std::vector<std::vector<int>> routes_;
  std::vector<double> values_;
  std::vector<std::vector<int>> visits_;  // By customer: a route for each visit.
  std::vector<int> sums_;
  std::vector<double> gains_;
};

}  // namespace routeproof
