// Every elementary route that could be part of a better plan (Baldacci, Christofides and Mingozzi
// 2008). Paths grow backward, a stop at a time, while a forward path can finish them within the
// gap.
#pragma once

#include "labelling/completions.hpp"

namespace routeproof {

struct EnumerationRules {
  std::vector<double> true_costs;  // With arrivals left out, like the reduced costs.
  // Paths stand in for each other only if these add up alike, which keeps branching rows intact.
  std::vector<std::uint64_t> signatures;
  std::size_t most_routes;
};

template <int Words>
class Enumeration {
 public:
  Enumeration(const Prices<Words>& prices, const std::vector<Vertex>& backward,
              const Completions<Words>& starts, const EnumerationRules& rules)
      : prices_(prices),
        vertices_(backward),
        starts_(starts),
        rules_(rules),
        words_((backward.size() + 63) / 64) {}

  std::vector<Route> run(double gap, Budget& budget) {
    Layer layer, next, finished;
    layer.paths.emplace_back();
    layer.visited.resize(words_);
    trail_.push_back({0, 0});
    std::vector<Route> routes;
    while (!layer.paths.empty()) {
      next.clear();
      finished.clear();
      for (std::size_t at = 0; at < layer.paths.size(); ++at) {
        extend(layer.paths[at], &layer.visited[at * words_], gap, next, finished, budget);
        if (routes.size() + finished.paths.size() > rules_.most_routes) throw GaveUp{};
        budget.check(trail_.size() + next.paths.size());
      }
      for (const Path& path : finished.paths) {
        routes.emplace_back();
        for (int step = path.step; step != 0; step = trail_[step].before) {
          routes.back().push_back(trail_[step].vertex);
        }
      }
      for (Path& path : next.paths) {
        trail_.push_back({path.vertex, path.step});
        path.step = int(trail_.size()) - 1;
      }
      std::swap(layer, next);
    }
    return routes;
  }

 private:
  struct Path {
    Label<Words> label;
    double true_cost = 0;
    std::uint64_t stops_hash = 0;
    std::uint64_t signature = 0;
    int vertex = 0;
    int step = 0;  // In the trail.
    int next_in_slot = -1;
  };
  struct Step {
    int vertex;
    int before;
  };
  // The paths with one number of stops, in a hash table with chains.
  struct Layer {
    std::vector<Path> paths;
    std::vector<std::uint64_t> visited;
    std::vector<int> slots;

    void clear() {
      paths.clear();
      visited.clear();
      slots.assign(1024, -1);
    }
    int& slot(const Path& path) {
      return slots[mixed(path.stops_hash + path.signature + path.vertex) & (slots.size() - 1)];
    }
    void link(std::size_t at) {
      int& first = slot(paths[at]);
      paths[at].next_in_slot = first;
      first = int(at);
    }
  };

  static std::uint64_t mixed(std::uint64_t value) {
    value = (value ^ (value >> 31)) * 0x9e3779b97f4a7c15;
    value = (value ^ (value >> 29)) * 0xd6e8feb86659fd93;
    return value ^ (value >> 32);
  }

  static bool has(const std::uint64_t* visited, int vertex) {
    return visited[vertex / 64] >> vertex % 64 & 1;
  }

  void extend(const Path& path, const std::uint64_t* visited, double gap, Layer& next,
              Layer& finished, Budget& budget) {
    const Label<Words>& label = path.label;
    for (const Arc& arc : vertices_[path.vertex].arcs) {
      budget.steps += 3;
      if (has(visited, arc.head) || !prices_.fits(label.used, arc, vertices_[arc.head])) continue;
      const double waiting = arc.cost_per_slope * label.slope;
      const double rest = starts_.bound(arc.head, label.used[0] + arc.use[0], label.slope);
      if (label.cost + arc.cost + waiting + rest >= gap) continue;
      Path longer = path;
      longer.label = label.across(arc);
      longer.label.memory = remembered(visited, arc.head);
      budget.steps += 60;
      if (!starts_.can_finish(longer.label, arc.head, gap, budget)) continue;
      const std::size_t entry = arc.head * vertices_.size() + path.vertex;
      longer.true_cost += rules_.true_costs[entry] + waiting;
      longer.signature += rules_.signatures[entry];
      longer.vertex = arc.head;
      scratch_.assign(visited, visited + words_);
      if (arc.head != 0) {
        longer.label.enter(arc.head, vertices_[arc.head], prices_.cuts);
        longer.stops_hash += mixed(arc.head);
        scratch_[arc.head / 64] |= std::uint64_t{1} << arc.head % 64;
      }
      budget.steps += 150;
      insert(longer, arc.head == 0 ? finished : next);
    }
  }

  Neighbourhoods::Memory remembered(const std::uint64_t* visited, int vertex) const {
    Neighbourhoods::Memory memory = 0;
    for (int place = 0; place < Neighbourhoods::kWidth; ++place) {
      const int member = prices_.neighbourhoods->member(vertex, place);
      if (member < 0) break;
      memory |= Neighbourhoods::Memory(has(visited, member)) << place;
    }
    return memory;
  }

  // Of two paths over the same stops, a plan needs only the one that truly costs less.
  bool stands_in_for(const Path& ours, const Path& theirs) const {
    bool within = ours.true_cost <= theirs.true_cost;
    for (int r = 0; r < prices_.rules->resources && ours.vertex != 0; ++r) {
      // Loads summed in another order differ in their last bits.
      within &= ours.label.used[r] <= theirs.label.used[r] * (1 + 1e-14);
    }
    return within;
  }

  void insert(Path path, Layer& layer) {
    for (int at = layer.slot(path); at >= 0; at = layer.paths[at].next_in_slot) {
      Path& other = layer.paths[at];
      if (other.vertex != path.vertex || other.signature != path.signature ||
          !std::equal(scratch_.begin(), scratch_.end(), &layer.visited[at * words_])) {
        continue;
      }
      if (stands_in_for(other, path)) return;
      if (stands_in_for(path, other)) {
        path.next_in_slot = other.next_in_slot;
        other = path;
        return;
      }
    }
    layer.paths.push_back(path);
    layer.visited.insert(layer.visited.end(), scratch_.begin(), scratch_.end());
    layer.link(layer.paths.size() - 1);
    if (layer.paths.size() > layer.slots.size()) {
      layer.slots.assign(4 * layer.slots.size(), -1);
      for (std::size_t at = 0; at < layer.paths.size(); ++at) layer.link(at);
    }
  }

  const Prices<Words>& prices_;
  const std::vector<Vertex>& vertices_;
  const Completions<Words>& starts_;
  const EnumerationRules& rules_;
  std::size_t words_;
  std::vector<Step> trail_;
  std::vector<std::uint64_t> scratch_;
};

}  // namespace routeproof
