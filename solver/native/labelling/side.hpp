// Labelling from one end of the route, level by level on a bucket graph (Sadykov, Uchoa and
// Pessoa 2021). Levels are shares of the first resource's limit, so its size does not matter.
#pragma once

#include <utility>

#include "labelling/ceilings.hpp"
#include "labelling/completions.hpp"
#include "labelling/frontier.hpp"

namespace routeproof {

inline constexpr std::size_t kNoCap = std::numeric_limits<std::size_t>::max();

template <int Words>
class Side {
 public:
  std::vector<Vertex> vertices;
  std::vector<std::vector<Label<Words>>> labels;  // By vertex.
  double steepest = 0;

  // With a cap on the labels kept per bucket the search is a heuristic. It then favours labels
  // that would do well on a route with `other_slope` in the other direction.
  void start(const Prices<Words>& prices, std::size_t bucket_cap, double other_slope) {
    other_slope_ = bucket_cap == kNoCap ? 0 : other_slope;
    prices_ = &prices;
    bucket_cap_ = bucket_cap;
    per_level_ = 1 / prices.rules->level_width();
    labels.resize(vertices.size());
    frontiers_.resize(vertices.size());
    settled_.resize(vertices.size());
    for (auto& kept : labels) kept.clear();
    for (auto& frontier : frontiers_) frontier.clear();
    for (auto& settled : settled_) settled.clear();
    for (Desk& desk : desks_) desk.clear();
    ceilings_.reset(vertices.size(), steepest);
    labels[0].emplace_back();
    held_ = 0;
    levels_begun_ = levels_done_ = 0;
    steepest = 0;
  }

  int level_of(double used) const { return int(used * per_level_); }
  int levels_done() const { return levels_done_; }

  // Goes on up to a level. With `rest`, drops the paths that it cannot finish below `limit`.
  //
  // Threads share out the vertices. While they settle buckets all labels stand still, and while
  // they extend labels all ceilings do.
  void label_up_to(int levels, Workers& workers, const Completions<Words>* rest = nullptr,
                   double limit = kInfinity) {
    rest_ = rest;
    limit_ = limit;
    const int first = levels_done_;
    levels_done_ = levels;
    desks_.resize(std::max(desks_.size(), workers.size()));
    for (Desk& desk : desks_) desk.waiting.resize(vertices.size() * kLevels);
    workers.share(vertices.size(), [&](int tail, Meter& meter) { extend(tail, 0, first, meter); });
    for (int level = first; level < levels; ++level) {
      levels_begun_ = level + 1;
      // An arc that uses little leads back into the same level.
      for (std::vector<int> busy; !(busy = waited_at(level)).empty();) {
        take_stock();
        workers.share(busy.size(), [&](int at, Meter& meter) { settle(busy[at], level, meter); });
        take_stock();
        workers.share(busy.size(), [&](int at, Meter& meter) {
          extend(busy[at], admit(busy[at], meter), level, meter);
        });
      }
    }
    take_stock();
  }

  // From the label back to the depot.
  void trace(int vertex, int place, Route& route) const {
    while (vertex != 0) {
      route.push_back(vertex);
      const auto& label = labels[vertex][place];
      vertex = label.previous;
      place = label.parent;
    }
  }

 private:
  struct Waiting {
    std::int32_t parent;
    std::uint16_t tail;
    std::uint16_t arc;
  };

  // What one thread writes to.
  struct alignas(64) Desk {
    std::vector<std::vector<Waiting>> waiting;  // By level and vertex.
    std::vector<Label<Words>> fresh;
    std::vector<Sketch> sketches;
    std::vector<std::pair<double, std::size_t>> order;
    Frontier frontier;
    double held = 0;  // Labels' worth of memory taken since the last stocktaking.
    double steepest = 0;

    void clear() {
      for (auto& bucket : waiting) bucket.clear();
      held = steepest = 0;
    }
  };
  static constexpr double kWaitingPerLabel = 8;

  std::vector<int> waited_at(int level) const {
    std::vector<int> busy;
    for (std::size_t vertex = 1; vertex < vertices.size(); ++vertex) {
      const auto has_paths = [&](const Desk& desk) {
        return !desk.waiting[level * vertices.size() + vertex].empty();
      };
      if (std::ranges::any_of(desks_, has_paths)) busy.push_back(int(vertex));
    }
    return busy;
  }

  void take_stock() {
    for (Desk& desk : desks_) {
      held_ += std::exchange(desk.held, 0);
      steepest = std::max(steepest, desk.steepest);
    }
  }

  void check(Meter& meter) const { meter.check(std::size_t(held_ + desks_[meter.member].held)); }

  void extend(int tail, std::size_t first_place, int least_level, Meter& meter) {
    Desk& desk = desks_[meter.member];
    const auto& from = labels[tail];
    if (first_place == from.size()) return;
    double least_cost = kInfinity, least_slope = kInfinity;
    for (std::size_t place = first_place; place < from.size(); ++place) {
      least_cost = std::min(least_cost, from[place].cost);
      least_slope = std::min(least_slope, from[place].slope);
    }
    const auto& arcs = vertices[tail].arcs;
    std::size_t steps = 3 * arcs.size();
    for (std::size_t rank = 0; rank < arcs.size(); ++rank) {
      const Arc& arc = arcs[rank];
      if (arc.head == 0) continue;
      const Vertex& head = vertices[arc.head];
      // Ceilings come from labels up to this level, so they say nothing about a path within it.
      const bool leaves_level = level_of(arc.use[0]) > 0 && levels_begun_ == least_level + 1;
      const auto is_outdone = [&](double cost, double slope) {
        cost += arc.cost + arc.cost_per_slope * slope;
        slope += arc.slope_gain;
        return ceilings_.outdo(arc.head, cost + head.cost_per_slope * slope,
                               slope + head.slope_gain);
      };
      if (leaves_level && is_outdone(least_cost, least_slope)) continue;
      const auto barred = prices_->neighbourhoods->bit(tail, arc.head);
      steps += 3 * (from.size() - first_place);
      for (std::size_t place = first_place; place < from.size(); ++place) {
        const auto& label = from[place];
        const double used = label.used[0] + arc.use[0];
        const int level = level_of(used);
        if (level >= levels_done_ || level < least_level || (label.memory & barred)) continue;
        if (level >= levels_begun_ && is_outdone(label.cost, label.slope)) continue;
        if (!prices_->fits(label.used, arc, head)) continue;
        if (rest_) {
          const double cost = label.cost + arc.cost + arc.cost_per_slope * label.slope;
          if (cost + rest_->bound(arc.head, used, label.slope + arc.slope_gain) >= limit_) continue;
        }
        desk.waiting[level * vertices.size() + arc.head].push_back(
            {std::int32_t(place), std::uint16_t(tail), std::uint16_t(rank)});
        desk.held += 1 / kWaitingPerLabel;
      }
    }
    meter.steps += steps;
    check(meter);
  }

  // Sets aside the labels waiting in a bucket that nothing dominates.
  void settle(int vertex, int level, Meter& meter) {
    Desk& own = desks_[meter.member];
    own.fresh.clear();
    own.sketches.clear();
    const std::size_t room = room_in(vertex, level);
    for (Desk& desk : desks_) {
      auto& waiting = desk.waiting[level * vertices.size() + vertex];
      if (room > 0) {
        for (const Waiting& step : waiting) arrive(step, vertex, meter);
        meter.steps += (20.0 + 5 * Words) * waiting.size();
      }
      own.held -= waiting.size() / kWaitingPerLabel;
      waiting.clear();
      if (waiting.capacity() > 4096) waiting.shrink_to_fit();
    }
    meter.steps += 30.0 * own.fresh.size();
    keep_best_fresh(vertex, level, room, meter);
  }

  std::size_t room_in(int vertex, int level) const {
    if (bucket_cap_ == kNoCap) return kNoCap;
    const auto& kept = labels[vertex];
    const auto is_earlier = [&](const auto& label) { return level_of(label.used[0]) != level; };
    return bucket_cap_ - (std::find_if(kept.rbegin(), kept.rend(), is_earlier) - kept.rbegin());
  }

  // Adds the path to the fresh ones, unless an earlier label dominates it.
  void arrive(const Waiting& step, int vertex, Meter& meter) {
    Label<Words> label = labels[step.tail][step.parent].across(vertices[step.tail].arcs[step.arc]);
    label.memory = prices_->neighbourhoods->carried(label.memory, step.tail, vertex);
    if (rest_ && !rest_->can_finish(label, vertex, limit_, meter)) return;
    label.enter(vertex, vertices[vertex], prices_->cuts);
    const Frontier& frontier = frontiers_[vertex];
    const Sketch sketch = label.sketch(vertex, prices_->cuts);
    if (bucket_cap_ == 1
            ? frontier.roughly_dominates(label.cost, label.slope)
            : frontier.dominates<Words>({label, sketch, *prices_, vertex}, labels[vertex], meter)) {
      return;
    }
    label.previous = step.tail;
    label.parent = step.parent;
    desks_[meter.member].fresh.push_back(label);
    desks_[meter.member].sketches.push_back(sketch);
    check(meter);
  }

  void keep_best_fresh(int vertex, int level, std::size_t room, Meter& meter) {
    Desk& desk = desks_[meter.member];
    auto& settled = settled_[vertex];
    desk.order.clear();
    const double rest_slope = other_slope_ * (kLevels - level - 0.5) / kLevels;
    for (std::size_t at = 0; at < desk.fresh.size(); ++at) {
      desk.order.emplace_back(desk.fresh[at].cost + rest_slope * desk.fresh[at].slope, at);
    }
    // A capped bucket is soon full, so only the best few need to be in order.
    if (room != kNoCap && desk.order.size() > 4 * room) {
      std::nth_element(desk.order.begin(), desk.order.begin() + 4 * room, desk.order.end());
      desk.order.resize(4 * room);
    }
    std::sort(desk.order.begin(), desk.order.end());
    desk.frontier.clear();
    for (const auto& [cost, at] : desk.order) {
      if (settled.size() == room) break;
      const Label<Words>& label = desk.fresh[at];
      Sketch& sketch = desk.sketches[at];
      if (desk.frontier.template dominates<Words>({label, sketch, *prices_, vertex}, settled,
                                                  meter))
        continue;
      sketch.place = std::int32_t(settled.size());
      desk.frontier.append(sketch);
      settled.push_back(label);
      if (bucket_cap_ == 1) {
        ceilings_.lower(vertex, label.cost, label.slope);
      } else if (label.memory == 0 && prices_->rules->resources == 1) {
        ceilings_.lower(vertex, label.cost + prices_->cuts.most_due(label.states), label.slope);
      }
      desk.steepest = std::max(desk.steepest, label.slope);
      ++desk.held;
      check(meter);
    }
  }

  // Adds the settled labels to the vertex's, and returns the place of the first.
  std::size_t admit(int vertex, Meter& meter) {
    auto& kept = labels[vertex];
    auto& sketches = desks_[meter.member].sketches;
    const std::size_t known = kept.size();
    sketches.clear();
    for (const Label<Words>& label : settled_[vertex]) {
      sketches.push_back(label.sketch(vertex, prices_->cuts));
      sketches.back().place = std::int32_t(kept.size());
      kept.push_back(label);
    }
    settled_[vertex].clear();
    frontiers_[vertex].merge(sketches);
    meter.steps += 30.0 * sketches.size();
    return known;
  }

  const Prices<Words>* prices_ = nullptr;
  const Completions<Words>* rest_ = nullptr;
  double limit_ = kInfinity;
  double per_level_ = 0;
  std::size_t bucket_cap_ = kNoCap;
  double held_ = 0;
  int levels_begun_ = 0;
  int levels_done_ = 0;
  double other_slope_ = 0;
  Ceilings ceilings_;
  std::vector<Frontier> frontiers_;
  std::vector<std::vector<Label<Words>>> settled_;
  std::vector<Desk> desks_;
};

}  // namespace routeproof
