// Pricing from both ends of the route (Righini and Salani 2006), and what its labels then prove.
#pragma once

#include <queue>
#include <span>

#include "labelling/enumeration.hpp"
#include "labelling/side.hpp"

namespace routeproof {

struct Effort {
  std::size_t bucket_cap;
  std::size_t arc_cap;
};

struct Priced {
  double least_cost;  // Of any route if the search was exact, or the limit if none is below it.
  std::vector<Route> routes;
};

// What earlier searches showed. It steers the next one, and never changes an exact result.
struct Experience {
  int forward_levels = kLevels / 2;
  std::array<double, 2> route_slopes{};  // Of a good route, whole, by direction.
};

// Hides the number of words that the rank-1 states take.
class Pricer {
 public:
  virtual ~Pricer() = default;
  virtual int words() const = 0;
  virtual void set_prices(std::vector<double> costs, const Rank1Duals& duals) = 0;
  virtual Priced price(double limit, std::size_t most, Effort effort, Workers& workers) = 0;
  // After an exact `price`: the arcs of routes that cost less than `gap`.
  virtual std::vector<std::uint8_t> useful_arcs(double gap, Workers& workers) = 0;
  // After `useful_arcs`, with a gap no larger.
  virtual std::vector<Route> enumerate(double gap, const EnumerationRules& rules,
                                       Workers& workers) = 0;
};

template <int Words>
class PricerOf final : public Pricer {
 public:
  PricerOf(const Rules& rules, const Neighbourhoods& neighbourhoods, Experience& experience)
      : rules_(rules), experience_(experience) {
    prices_.rules = &rules;
    prices_.neighbourhoods = &neighbourhoods;
  }

  int words() const override { return Words; }

  void set_prices(std::vector<double> costs, const Rank1Duals& duals) override {
    costs_ = std::move(costs);
    prices_.cuts = Rank1States<Words>(duals, rules_.size);
  }

  Priced price(double limit, std::size_t most, Effort effort, Workers& workers) override {
    std::array<double, 2> steps{};
    for (Direction direction : {kForward, kBackward}) {
      if (direction == kBackward && rules_.reversible) continue;
      Side<Words>& labelled = side(direction);
      const auto& slopes = experience_.route_slopes;
      const double before = workers.steps();
      labelled.vertices.resize(rules_.size);
      workers.share(rules_.size, [&](int from, Meter& meter) {
        labelled.vertices[from] =
            vertex_of(rules_, costs_, direction, from, effort.arc_cap, slopes[kBackward] / 3);
        meter.steps += 10.0 * rules_.size;
        meter.check(0);
      });
      labelled.start(prices_, effort.bucket_cap, slopes[1 - direction]);
      labelled.label_up_to(
          direction == kForward ? experience_.forward_levels : kLevels - experience_.forward_levels,
          workers);
      steps[direction] = workers.steps() - before;
    }
    ends_.arrange(prices_, side(kBackward).labels, 1.2 * side(kForward).steepest, workers);
    Priced priced = join(limit, most, workers);
    if (effort.bucket_cap == kNoCap && !rules_.reversible) move_meeting_point(steps[0], steps[1]);
    if (rules_.has_slope()) learn_slopes(priced.routes);
    return priced;
  }

  std::vector<std::uint8_t> useful_arcs(double gap, Workers& workers) override {
    Side<Words>&forward = side(kForward), &backward = side(kBackward);
    forward.label_up_to(kLevels, workers, &ends_, gap);
    starts_.arrange(prices_, forward.labels, 2 * backward.steepest, workers);
    if (!rules_.reversible) backward.label_up_to(kLevels, workers, &starts_, gap);
    std::vector<std::uint8_t> useful(costs_.size());
    workers.share(rules_.size, [&](int head, Meter& meter) {
      for (const Arc& arc : backward.vertices[head].arcs) {
        if ((rules_.reversible && arc.head < head) || !is_useful(head, arc, gap, meter)) continue;
        useful[arc.head * rules_.size + head] = true;
        if (rules_.reversible) useful[head * rules_.size + arc.head] = true;
      }
    });
    for (int head = 0; head < rules_.size; ++head) {
      std::erase_if(backward.vertices[head].arcs,
                    [&](const Arc& arc) { return !useful[arc.head * rules_.size + head]; });
    }
    return useful;
  }

  std::vector<Route> enumerate(double gap, const EnumerationRules& rules,
                               Workers& workers) override {
    return Enumeration<Words>(prices_, side(kBackward).vertices, starts_, rules, gap).run(workers);
  }

 private:
  static constexpr std::size_t kBatch = 12;

  struct Join {
    double cost;
    int tail, tail_place, head, head_place;
    bool operator<(const Join& other) const { return cost < other.cost; }
  };

  // A reversible route read from its far end is just another forward path.
  Side<Words>& side(Direction direction) {
    return sides_[rules_.reversible ? kForward : direction];
  }

  // Takes the path across an arc, if it may go there and `rest` might finish it below `limit`.
  bool cross(const Label<Words>& label, int tail, const Arc& arc, const Vertex& head,
             const Completions<Words>& rest, double limit, Label<Words>& crossed) const {
    const double cost = label.cost + arc.cost + arc.cost_per_slope * label.slope;
    const double used = label.used[0] + arc.use[0];
    if (cost + rest.bound(arc.head, used, label.slope + arc.slope_gain) >= limit) return false;
    if (label.memory & prices_.neighbourhoods->bit(tail, arc.head)) return false;
    if (!prices_.fits(label.used, arc, head)) return false;
    crossed = label.across(arc);
    crossed.memory = prices_.neighbourhoods->carried(label.memory, tail, arc.head);
    return true;
  }

  // Routes that differ mend the master faster than the very cheapest do. So each forward path
  // gives at most its best route, and each vertex where they meet only a few.
  Priced join(double limit, std::size_t most, Workers& workers) {
    std::vector<std::vector<Join>> by_tail(rules_.size);
    workers.share(rules_.size, [&](int tail, Meter& meter) {
      join_at(tail, limit, 2 * most / rules_.size + 1, by_tail[tail], meter);
    });
    std::vector<Join> joins;
    for (const auto& some : by_tail) joins.insert(joins.end(), some.begin(), some.end());
    std::stable_sort(joins.begin(), joins.end());
    joins.resize(std::min(most, joins.size()));
    Priced priced{joins.empty() ? limit : joins.front().cost, {}};
    for (const Join& join : joins) {
      Route& route = priced.routes.emplace_back();
      side(kForward).trace(join.tail, join.tail_place, route);
      std::reverse(route.begin(), route.end());
      side(kBackward).trace(join.head, join.head_place, route);
    }
    return priced;
  }

  // Leaves out the arcs over which none of these paths can be joined below `limit`.
  void arcs_worth_trying(std::span<const Label<Words>> paths, int tail, double limit,
                         std::vector<const Arc*>& arcs) {
    const Side<Words>& forward = side(kForward);
    double cost = kInfinity, slope = kInfinity, least_used = kInfinity, most_used = 0;
    for (const auto& path : paths) {
      cost = std::min(cost, path.cost), slope = std::min(slope, path.slope);
      least_used = std::min(least_used, path.used[0]);
      most_used = std::max(most_used, path.used[0]);
    }
    arcs.clear();
    for (const Arc& arc : forward.vertices[tail].arcs) {
      if (forward.level_of(most_used + arc.use[0]) < forward.levels_done() && arc.head != 0)
        continue;
      const double rest = ends_.bound(arc.head, least_used + arc.use[0], slope + arc.slope_gain);
      if (cost + arc.cost + arc.cost_per_slope * slope + rest < limit) arcs.push_back(&arc);
    }
  }

  void join_at(int tail, double limit, std::size_t most, std::vector<Join>& joins, Meter& meter) {
    const Side<Words>& forward = side(kForward);
    std::priority_queue<Join> best;
    Label<Words> crossed;
    const auto& labels = forward.labels[tail];
    std::vector<const Arc*> arcs;
    for (std::size_t place = 0, batch_end = 0; place < labels.size(); ++place) {
      const auto& label = labels[place];
      const double to_beat = best.size() < most ? limit : best.top().cost;
      if (place == batch_end) {
        batch_end = std::min(labels.size(), place + kBatch);
        arcs_worth_trying({&label, batch_end - place}, tail, to_beat, arcs);
        meter.steps += 3.0 * forward.vertices[tail].arcs.size();
      }
      Join join{to_beat, tail, int(place), 0, 0};
      for (const Arc* tried : arcs) {
        const Arc& arc = *tried;
        const int level = forward.level_of(label.used[0] + arc.use[0]);
        if (level < forward.levels_done() && arc.head != 0) continue;
        if (!cross(label, tail, arc, forward.vertices[arc.head], ends_, join.cost, crossed))
          continue;
        ends_.finish(crossed, arc.head, join.cost, meter, [&](double cost, int rest) {
          join = {cost, tail, int(place), arc.head, rest};
          return cost;
        });
      }
      if (join.cost < to_beat) best.push(join);
      if (best.size() > most) best.pop();
      meter.steps += 2.0 * arcs.size();
      meter.check(0);
    }
    for (; !best.empty(); best.pop()) joins.push_back(best.top());
  }

  bool is_useful(int head, const Arc& arc, double gap, Meter& meter) {
    const Side<Words>& backward = side(kBackward);
    const auto& labels = backward.labels[head];
    meter.steps += 3.0 * labels.size();
    meter.check(0);
    Label<Words> crossed;
    return std::any_of(labels.begin(), labels.end(), [&](const auto& label) {
      return cross(label, head, arc, backward.vertices[arc.head], starts_, gap, crossed) &&
             starts_.can_finish(crossed, arc.head, gap, meter);
    });
  }

  void learn_slopes(const std::vector<Route>& routes) {
    for (const Route& route : routes) {
      std::array<double, 2> slopes{};
      int tail = 0;
      for (int stop : route) {
        slopes[kForward] += rules_.times[tail * rules_.size + stop];
        slopes[kBackward] += rules_.weights[stop];
        tail = stop;
      }
      for (Direction direction : {kForward, kBackward}) {
        double& usual = experience_.route_slopes[direction];
        usual += 0.01 * (slopes[direction] - usual);
      }
    }
  }

  // Toward the side that took fewer steps, and further the more they differ.
  void move_meeting_point(double forward_steps, double backward_steps) {
    const int move = std::clamp(int(2.5 * std::log(backward_steps / forward_steps)), -4, 4);
    experience_.forward_levels = std::clamp(experience_.forward_levels + move, 1, kLevels - 1);
  }

  const Rules& rules_;
  Experience& experience_;
  Prices<Words> prices_;
  std::vector<double> costs_;
  std::array<Side<Words>, 2> sides_;
  Completions<Words> starts_, ends_;
};

}  // namespace routeproof
