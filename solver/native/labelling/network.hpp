// The graph that routes are priced on, as one direction of travel sees it.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

namespace routeproof {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
inline constexpr int kMostResources = 3;
inline constexpr int kLevels = 48;  // Buckets per vertex, along the first resource.

using Resources = std::array<double, kMostResources>;
using Route = std::vector<std::int32_t>;

enum Direction { kForward, kBackward };

// What stays the same from one pricing to the next. Matrices are flat, by tail and then head.
struct Rules {
  int size = 0;
  int resources = 0;
  bool reversible = false;
  bool use_avx2 = false;
  std::vector<double> uses;    // By resource. Every cycle uses some of at least one.
  std::vector<double> limits;  // By resource.
  std::vector<double> rooms;   // By direction, resource and vertex: the most a label may have used.
  std::vector<double> times;   // Empty unless arrivals cost something.
  std::vector<double> weights;  // The cost of a unit of arrival time, by vertex.

  bool has_slope() const { return !times.empty(); }
  double level_width() const { return limits[0] * (1 + 1e-9) / kLevels; }
};

// A path's slope prices the waiting that it causes on the other half of the route: going forward it
// is the time so far, and going backward the weight of the stops still to come.
struct Arc {
  int head;
  double cost;
  Resources use;
  double slope_gain;
  double cost_per_slope;
};

struct Vertex {
  std::vector<Arc> arcs;  // Cheapest first, after the one to the depot.
  Resources room{};
  double slope_gain;
  double cost_per_slope;
};

// `usual_weight`, of the stops after an arc, only ranks the arcs.
inline Vertex vertex_of(const Rules& rules, const std::vector<double>& costs, Direction direction,
                        std::size_t from, std::size_t most_arcs, double usual_weight) {
  const std::size_t size = rules.size;
  const bool forward = direction == kForward;
  const auto entry = [&](std::size_t to) { return forward ? from * size + to : to * size + from; };
  std::vector<std::pair<double, int>> heads;
  heads.reserve(size);
  for (std::size_t to = 0; to < size; ++to) {
    const double cost = costs[entry(to)];
    if (!(cost < kInfinity)) continue;
    const double waiting = rules.has_slope() ? rules.times[entry(to)] * usual_weight : 0;
    if (cost + waiting < kInfinity) heads.emplace_back(to ? cost + waiting : -kInfinity, int(to));
  }
  const std::size_t kept = from == 0 ? heads.size() : std::min(heads.size(), most_arcs);
  std::nth_element(heads.begin(), heads.begin() + kept, heads.end());
  std::sort(heads.begin(), heads.begin() + kept);
  Vertex vertex;
  vertex.arcs.reserve(kept);
  for (std::size_t rank = 0; rank < kept; ++rank) {
    const std::size_t at = entry(heads[rank].second);
    const double time = rules.has_slope() ? rules.times[at] : 0;
    Arc arc{heads[rank].second, costs[at], {}, forward ? time : 0, forward ? 0 : time};
    for (int r = 0; r < rules.resources; ++r) arc.use[r] = rules.uses[r * size * size + at];
    vertex.arcs.push_back(arc);
  }
  for (int r = 0; r < rules.resources; ++r) {
    vertex.room[r] = rules.rooms[(direction * rules.resources + r) * size + from];
  }
  const double weight = rules.has_slope() ? rules.weights[from] : 0;
  vertex.slope_gain = forward ? 0 : weight;
  vertex.cost_per_slope = forward ? weight : 0;
  return vertex;
}

// The ng-route relaxation (Baldacci, Mingozzi and Roberti 2011). A path's memory is a bit for each
// member of its last vertex's neighbourhood, and it may not go to a vertex that it remembers.
class Neighbourhoods {
 public:
  static constexpr int kWidth = 32;
  using Memory = std::uint32_t;

  Neighbourhoods() = default;

  // A line of kWidth per vertex, padded with -1. A vertex need not list itself.
  Neighbourhoods(std::vector<std::int32_t> members, std::size_t size)
      : size_(size), members_(std::move(members)), bits_(size * size) {
    for (std::size_t vertex = 0; vertex < size; ++vertex) {
      for (int place = 0; place < kWidth; ++place) {
        const int member = this->member(vertex, place);
        if (member > 0) bits_[vertex * size + member] = Memory{1} << place;
      }
    }
  }

  int member(std::size_t vertex, int place) const { return members_[vertex * kWidth + place]; }
  Memory bit(std::size_t vertex, int other) const { return bits_[vertex * size_ + other]; }

  Memory carried(Memory memory, int from, int to) const {
    Memory kept = bit(to, from);
    for (; memory; memory &= memory - 1) kept |= bit(to, member(from, std::countr_zero(memory)));
    return kept;
  }

 private:
  std::size_t size_ = 0;
  std::vector<std::int32_t> members_;
  std::vector<Memory> bits_;
};

}  // namespace routeproof
