// The primal and dual simplex methods, both by steepest edge (Forrest and Goldfarb 1992) with the
// ratio test of Harris (1973). They take turns: each perturbs the program as it needs, and the
// other mends what is left when that is undone. No bound rests on their accuracy.
#pragma once

#include <array>

#include "simplex/program.hpp"

namespace routeproof {

enum class Outcome { kOptimal, kOutOfIterations, kInfeasible, kFailed };

class Simplex {
 public:
  Numbers values, duals;  // By variable, and by row.
  int iterations = 0;
  double visited = 0;  // Entries of columns.

  explicit Simplex(Program& program) : program_(program), variables_(program.variables) {}

  Outcome run(int most_iterations) {
    most_iterations_ = most_iterations;
    for (int turn = 0; turn < kMostTurns; ++turn) {
      if (!program_.is_inverted()) program_.invert();
      if (!evaluate() && program_.updates) program_.invert(), evaluate();
      const bool is_feasible = std::ranges::none_of(
          program_.basic, [&](int index) { return std::abs(excess(index)) > kFeasible; });
      if (is_feasible && !has_improving_variable()) return Outcome::kOptimal;
      if (iterations >= most_iterations) return Outcome::kOutOfIterations;
      perturbation_ = turn < 4 ? 1 : turn < 8 ? 0.01 : 0;
      const Outcome outcome = is_feasible ? primal() : dual();
      if (outcome == Outcome::kInfeasible) return outcome;
      if (outcome == Outcome::kFailed) program_.invert(), program_.forget_weights();
    }
    return Outcome::kFailed;
  }

  double objective() const {
    double sum = 0;
    for (std::size_t at = 0; at < values.size(); ++at) sum += variables_[at].cost * values[at];
    return sum;
  }

 private:
  static constexpr int kMostTurns = 24;
  static constexpr double kFeasible = 1e-8, kOptimal = 1e-7;
  static constexpr double kHarris = 0.1;  // Of those tolerances.
  static constexpr double kLeastPivot = 1e-7;
  static constexpr double kBoundShift = 1e-6, kCostShift = 2e-5;

  using Pair = std::array<double, 2>;

  // A variable that may stop a step: how far it is from doing so, and how fast it gets there.
  struct Blocker {
    int index;
    double room, rate;
  };

  bool can_rise(int index) const { return values[index] < upper_[index]; }
  bool can_fall(int index) const { return values[index] > lower_[index]; }
  double excess(int index) const {
    return values[index] - std::clamp(values[index], lower_[index], upper_[index]);
  }
  bool improves(int index) const {
    return (reduced_[index] < -tolerance_ && can_rise(index)) ||
           (reduced_[index] > tolerance_ && can_fall(index));
  }
  bool has_improving_variable() const {
    return std::ranges::any_of(movable_, [&](int index) { return improves(index); });
  }

  double shift(double size) {
    random_ = random_ * 6364136223846793005u + 1442695040888963407u;
    return perturbation_ * size * (1 + double(random_ >> 40) / (1 << 24));
  }

  template <class Weights>
  auto weighed(const Column& column, const Weights& by_row) {
    const std::uint16_t* rows = column.rows.data();
    const double* entries = column.values.data();
    const std::size_t count = column.rows.size();
    visited += count + 12;
    typename Weights::value_type sums[4] = {};
    std::size_t at = 0;
    for (; at + 4 <= count; at += 4) {
      for (int lane = 0; lane < 4; ++lane)
        add(sums[lane], by_row[rows[at + lane]], entries[at + lane]);
    }
    for (; at < count; ++at) add(sums[0], by_row[rows[at]], entries[at]);
    add(sums[0], sums[1], 1), add(sums[2], sums[3], 1), add(sums[0], sums[2], 1);
    return sums[0];
  }
  static void add(double& sum, double weight, double entry) { sum += weight * entry; }
  static void add(Pair& sum, const Pair& weights, double entry) {
    sum[0] += weights[0] * entry, sum[1] += weights[1] * entry;
  }

  // The basis's solution for the true bounds and costs. Says whether the inverse is accurate.
  bool evaluate() {
    const std::size_t count = variables_.size();
    lower_.resize(count), upper_.resize(count), values.assign(count, 0), reduced_.assign(count, 0);
    movable_.clear();
    for (std::size_t index = 0; index < count; ++index) {
      const Variable& variable = variables_[index];
      lower_[index] = variable.lower, upper_[index] = variable.upper;
      if (variable.status == kBasic) continue;
      const bool is_up =
          variable.status == kAtUpper ? variable.upper < kUnbounded : variable.lower == -kUnbounded;
      const double bound = is_up ? variable.upper : variable.lower;
      values[index] = std::isfinite(bound) ? bound : 0;
      if (variable.lower < variable.upper) movable_.push_back(int(index));
    }
    duals.assign(program_.rows, 0);
    refine_values(), refine_duals();
    const double error = refine_values();
    refine_duals();
    double largest = 0;
    for (const double dual : duals) largest = std::max(largest, std::abs(dual));
    tolerance_ = std::max(kOptimal, 1e-14 * largest);
    for (const int index : movable_) {
      reduced_[index] = variables_[index].cost - weighed(variables_[index].column, duals);
    }
    return error < kFeasible;
  }

  // Returns the largest residual that it found.
  double refine_values() {
    row_.assign(program_.rows, 0);
    for (std::size_t index = 0; index < values.size(); ++index) {
      const auto& [rows, entries] = variables_[index].column;
      for (std::size_t at = 0; values[index] != 0 && at < rows.size(); ++at) {
        row_[rows[at]] -= entries[at] * values[index];
      }
    }
    double largest = 0;
    entering_.assign(program_.inverse.length(), 0);
    for (std::size_t row = 0; row < program_.rows; ++row) {
      if (row_[row] != 0) program_.inverse.add_line(entering_, row, row_[row]);
      largest = std::max(largest, std::abs(row_[row]));
    }
    for (std::size_t at = 0; at < program_.rows; ++at) values[program_.basic[at]] += entering_[at];
    return largest;
  }

  void refine_duals() {
    entering_.assign(program_.inverse.length(), 0);
    for (std::size_t place = 0; place < program_.rows; ++place) {
      const Variable& variable = variables_[program_.basic[place]];
      entering_[place] = variable.cost - weighed(variable.column, duals);
    }
    for (std::size_t row = 0; row < program_.rows; ++row) {
      if (variables_[row].status != kBasic)
        duals[row] += program_.inverse.times_line(entering_, row);
    }
  }

  // Of those that stop the step within a tolerance of the first, the one with the largest pivot.
  const Blocker* first_blocker(double tolerance) const {
    double reach = kUnbounded;
    for (const Blocker& each : blockers_) {
      if (each.room + tolerance < reach * each.rate) reach = (each.room + tolerance) / each.rate;
    }
    const Blocker* best = nullptr;
    for (const Blocker& each : blockers_) {
      if (each.room <= reach * each.rate && (!best || each.rate > best->rate)) best = &each;
    }
    return best;
  }

  void move(int index, double step) {
    values[index] += step;
    for (std::size_t place = 0; place < program_.rows; ++place) {
      values[program_.basic[place]] -= step * entering_[place];
    }
  }

  // Says whether the basis is still sound.
  bool exchange(std::size_t place, int entering, Status leaves_at) {
    const int leaving = std::exchange(program_.basic[place], entering);
    variables_[entering].status = kBasic, variables_[leaving].status = leaves_at;
    values[leaving] = leaves_at == kAtUpper ? upper_[leaving] : lower_[leaving];
    reduced_[entering] = 0;
    const auto slot = std::ranges::find(movable_, entering);
    if (variables_[leaving].lower < variables_[leaving].upper) {
      *slot = leaving;
    } else {
      movable_.erase(slot);
    }
    return ++program_.updates < 200 + 3 * int(program_.rows) || program_.invert();
  }

  void widen(int index) {
    if (variables_[index].lower == variables_[index].upper) return;
    lower_[index] = std::min(lower_[index], values[index]) - shift(kBoundShift);
    upper_[index] = std::max(upper_[index], values[index]) + shift(kBoundShift);
  }

  double express(int index) {
    program_.inverse.express(variables_[index].column, entering_);
    return 1 + dot(entering_.data(), entering_.data(), entering_.size());
  }

  Outcome primal() {
    for (const int index : program_.basic) widen(index);
    for (; iterations < most_iterations_; ++iterations) {
      const int entering = steepest_variable();
      if (entering < 0) return Outcome::kOptimal;
      const double weight = express(entering), sign = reduced_[entering] < 0 ? 1 : -1;
      blockers_.clear();
      for (int place = 0; place < int(program_.rows); ++place) {
        const int index = program_.basic[place];
        const double fall = sign * entering_[place];
        const double room =
            fall > 0 ? values[index] - lower_[index] : upper_[index] - values[index];
        if (std::abs(fall) > kLeastPivot && room < kUnbounded) {
          blockers_.push_back({place, std::max(room, 0.0), std::abs(fall)});
        }
      }
      const Blocker* blocker = first_blocker(kHarris * kFeasible);
      const double far_end = sign > 0 ? upper_[entering] : lower_[entering];
      const double range = std::abs(far_end - values[entering]);
      if (!blocker || range * blocker->rate <= blocker->room) {
        if (range == kUnbounded) return Outcome::kFailed;
        move(entering, sign * range);
        values[entering] = far_end, variables_[entering].status = sign > 0 ? kAtUpper : kAtLower;
        continue;
      }
      const int place = blocker->index;
      widen(entering);
      move(entering, sign * blocker->room / blocker->rate);
      update_edges(place, entering, weight);
      if (!exchange(place, entering, sign * entering_[place] > 0 ? kAtLower : kAtUpper)) {
        return Outcome::kFailed;
      }
    }
    return Outcome::kOutOfIterations;
  }

  // Weights are worked out when they are first needed, and kept up from then on.
  int steepest_variable() {
    int best = -1;
    double steepest = 0;
    for (const int index : movable_) {
      if (!improves(index)) continue;
      double& weight = variables_[index].weight;
      if (weight == 0) weight = express(index);
      const double squared = reduced_[index] * reduced_[index];
      if (squared > steepest * weight) steepest = squared / weight, best = index;
    }
    return best;
  }

  void update_edges(int place, int entering, double entering_weight) {
    pairs_.resize(program_.rows);
    program_.inverse.replace(place, entering_, [&](std::size_t row) {
      pairs_[row] = {program_.inverse.at(row, place), program_.inverse.times_line(entering_, row)};
    });
    const double per_pivot = 1 / entering_[place], cost = reduced_[entering];
    for (const int index : movable_) {
      Variable& variable = variables_[index];
      const auto [entry, overlap] = weighed(variable.column, pairs_);
      const double ratio = entry * per_pivot;
      reduced_[index] -= ratio * cost;
      if (variable.weight == 0) continue;
      variable.weight += ratio * (ratio * entering_weight - 2 * overlap);
      variable.weight = std::max(variable.weight, 1 + ratio * ratio);
    }
    const int leaving = program_.basic[place];
    reduced_[leaving] = -cost * per_pivot;
    variables_[leaving].weight = entering_weight * per_pivot * per_pivot;
  }

  Outcome dual() {
    program_.forget_weights();
    for (const int index : movable_) {
      const double sign = double(can_rise(index)) - double(can_fall(index));
      reduced_[index] = sign * (std::max(sign * reduced_[index], 0.0) + shift(kCostShift));
    }
    pivots_.resize(variables_.size());
    if (program_.updates) program_.inverse.norms(norms_);
    for (; iterations < most_iterations_; ++iterations) {
      if (program_.updates == 0) program_.inverse.norms(norms_);
      const int place = steepest_place();
      if (place < 0) return Outcome::kOptimal;
      const int leaving = program_.basic[place];
      const double beyond = excess(leaving), sign = beyond > 0 ? 1 : -1;
      for (std::size_t row = 0; row < program_.rows; ++row) {
        row_[row] = program_.inverse.at(row, place);
      }
      blockers_.clear();
      for (const int index : movable_) {
        const double rate = sign * (pivots_[index] = weighed(variables_[index].column, row_));
        if (rate > kLeastPivot ? can_rise(index) : rate < -kLeastPivot && can_fall(index)) {
          const double room = rate > 0 ? reduced_[index] : -reduced_[index];
          blockers_.push_back({index, std::max(room, 0.0), std::abs(rate)});
        }
      }
      const Blocker* blocker = first_blocker(kHarris * tolerance_);
      if (!blocker) return std::abs(beyond) > 1e-5 ? Outcome::kInfeasible : Outcome::kFailed;
      const int entering = blocker->index;
      program_.inverse.express(variables_[entering].column, entering_);
      const double step = sign * blocker->room / blocker->rate;
      for (const int index : movable_) reduced_[index] -= step * pivots_[index];
      reduced_[leaving] = -step - sign * shift(0.01 * kCostShift);
      move(entering, beyond / entering_[place]);
      update_norms(place);
      if (!exchange(place, entering, beyond > 0 ? kAtUpper : kAtLower)) return Outcome::kFailed;
    }
    return Outcome::kOutOfIterations;
  }

  void update_norms(int place) {
    overlaps_.assign(program_.inverse.length(), 0);
    program_.inverse.replace(place, entering_, [&](std::size_t row) {
      if (row_[row] != 0) program_.inverse.add_line(overlaps_, row, row_[row]);
    });
    const double per_pivot = 1 / entering_[place], norm = overlaps_[place];
    for (std::size_t other = 0; other < program_.rows; ++other) {
      const double ratio = entering_[other] * per_pivot;
      norms_[other] = std::max(norms_[other] + ratio * (ratio * norm - 2 * overlaps_[other]), 1e-4);
    }
    norms_[place] = norm * per_pivot * per_pivot;
  }

  int steepest_place() {
    int best = -1;
    double steepest = 0;
    for (int place = 0; place < int(program_.rows); ++place) {
      const double beyond = excess(program_.basic[place]);
      if (std::abs(beyond) > kFeasible / 2 && beyond * beyond > steepest * norms_[place]) {
        steepest = beyond * beyond / norms_[place], best = place;
      }
    }
    return best;
  }

  Program& program_;
  std::vector<Variable>& variables_;
  int most_iterations_ = 0;
  double perturbation_ = 1, tolerance_ = kOptimal;
  std::uint64_t random_ = 1;
  Numbers lower_, upper_, reduced_, pivots_;  // By variable.
  Numbers entering_, norms_, overlaps_;       // By place.
  Numbers row_;
  std::vector<Pair> pairs_;
  std::vector<int> movable_;  // Not basic, and not fixed.
  std::vector<Blocker> blockers_;
};

}  // namespace routeproof
