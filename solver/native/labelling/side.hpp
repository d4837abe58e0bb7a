// Labelling from one end of the route, level by level on a bucket graph (Sadykov, Uchoa and
// Pessoa 2021). Levels are shares of the first resource's limit, so its size does not matter.
#pragma once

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
  std::size_t label_count = 0;
  double steepest = 0;

  // With a cap on the labels kept per bucket the search is a heuristic. It then favours labels
  // that would do well on a route with `other_slope` in the other direction.
  void start(const Prices<Words>& prices, std::vector<Vertex> graph, std::size_t bucket_cap,
             double other_slope) {
    other_slope_ = bucket_cap == kNoCap ? 0 : other_slope;
    prices_ = &prices;
    vertices = std::move(graph);
    bucket_cap_ = bucket_cap;
    per_level_ = 1 / prices.rules->level_width();
    labels.resize(vertices.size());
    frontiers_.resize(vertices.size());
    waiting_.resize(vertices.size() * kLevels);
    for (auto& kept : labels) kept.clear();
    for (auto& frontier : frontiers_) frontier.clear();
    for (auto& bucket : waiting_) bucket.clear();
    ceilings_.reset(vertices.size(), steepest);
    labels[0].emplace_back();
    label_count = waiting_count_ = 0;
    levels_begun_ = levels_done_ = 0;
    steepest = 0;
  }

  int level_of(double used) const { return int(used * per_level_); }
  int levels_done() const { return levels_done_; }

  // Goes on up to a level. With `rest`, drops the paths that it cannot finish below `limit`.
  void label_up_to(int levels, Budget& budget, const Completions<Words>* rest = nullptr,
                   double limit = kInfinity) {
    rest_ = rest;
    limit_ = limit;
    const int first = levels_done_;
    levels_done_ = levels;
    for (std::size_t vertex = 0; vertex < vertices.size(); ++vertex) {
      extend(int(vertex), 0, first, budget);
    }
    for (int level = first; level < levels; ++level) {
      levels_begun_ = level + 1;
      // An arc that uses little leads back into the same level.
      for (bool again = true; again;) {
        again = false;
        for (std::size_t vertex = 1; vertex < vertices.size(); ++vertex) {
          if (waiting_[level * vertices.size() + vertex].empty()) continue;
          again = true;
          const std::size_t known = labels[vertex].size();
          settle(int(vertex), level, budget);
          extend(int(vertex), known, level, budget);
        }
      }
    }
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

  void extend(int tail, std::size_t first_place, int least_level, Budget& budget) {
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
        waiting_[level * vertices.size() + arc.head].push_back(
            {std::int32_t(place), std::uint16_t(tail), std::uint16_t(rank)});
        ++waiting_count_;
      }
    }
    budget.steps += steps;
    budget.check(label_count + waiting_count_ / 8);
  }

  // Keeps the labels waiting in a bucket that nothing dominates.
  void settle(int vertex, int level, Budget& budget) {
    auto& waiting = waiting_[level * vertices.size() + vertex];
    auto& kept = labels[vertex];
    Frontier<Words>& frontier = frontiers_[vertex];
    fresh_.clear();
    for (const Waiting& step : waiting) {
      Label<Words> label =
          labels[step.tail][step.parent].across(vertices[step.tail].arcs[step.arc]);
      label.memory = prices_->neighbourhoods->carried(label.memory, step.tail, vertex);
      if (rest_ && !rest_->can_finish(label, vertex, limit_, budget)) continue;
      label.enter(vertex, vertices[vertex], prices_->cuts);
      if (bucket_cap_ == 1 ? frontier.roughly_dominates(label)
                           : frontier.dominates(label, kept, prices_->cuts, budget.steps)) {
        continue;
      }
      label.previous = step.tail;
      label.parent = step.parent;
      fresh_.push_back(label);
      budget.check(label_count);
    }
    budget.steps += 20.0 * waiting.size() + 20.0 * fresh_.size() + frontier.size();
    waiting_count_ -= waiting.size();
    waiting.clear();
    if (waiting.capacity() > 4096) waiting.shrink_to_fit();
    keep_best_fresh(vertex, level, budget);
    frontier.catch_up(kept);
  }

  void keep_best_fresh(int vertex, int level, Budget& budget) {
    auto& kept = labels[vertex];
    order_.clear();
    const double rest_slope = other_slope_ * (kLevels - level - 0.5) / kLevels;
    for (std::size_t at = 0; at < fresh_.size(); ++at) {
      order_.emplace_back(fresh_[at].cost + rest_slope * fresh_[at].slope, at);
    }
    std::sort(order_.begin(), order_.end());
    const std::size_t known = kept.size();
    std::size_t in_bucket = 0;
    while (bucket_cap_ != kNoCap && in_bucket < known &&
           level_of(kept[known - 1 - in_bucket].used[0]) == level) {
      ++in_bucket;
    }
    for (const auto& [cost, at] : order_) {
      if (in_bucket >= bucket_cap_) break;
      const Label<Words>& label = fresh_[at];
      const auto end = std::find_if(kept.begin() + known, kept.end(), [&](const auto& other) {
        return !(other.memory & ~label.memory) && outdoes(other, label, prices_->cuts);
      });
      budget.steps += 2.0 * (end - kept.begin() - known);
      if (end != kept.end()) continue;
      kept.push_back(label);
      if (bucket_cap_ == 1) {
        ceilings_.lower(vertex, label.cost, label.slope);
      } else if (label.memory == 0 && prices_->rules->resources == 1) {
        ceilings_.lower(vertex, label.cost + prices_->cuts.most_due(label.states), label.slope);
      }
      steepest = std::max(steepest, label.slope);
      ++in_bucket;
      budget.check(++label_count);
    }
  }

  const Prices<Words>* prices_ = nullptr;
  const Completions<Words>* rest_ = nullptr;
  double limit_ = kInfinity;
  double per_level_ = 0;
  std::size_t bucket_cap_ = kNoCap;
  std::size_t waiting_count_ = 0;
  int levels_begun_ = 0;
  int levels_done_ = 0;
  double other_slope_ = 0;
  Ceilings ceilings_;
  std::vector<Frontier<Words>> frontiers_;
  std::vector<std::vector<Waiting>> waiting_;  // By level and vertex.
  std::vector<Label<Words>> fresh_;
  std::vector<std::pair<double, std::size_t>> order_;
};

}  // namespace routeproof
