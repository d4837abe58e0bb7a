// A linear program with its basis. Each row is A x - s = 0, and its slack s carries the row's
// bounds. The variables are the slacks, then the columns.
#pragma once

#include <limits>
#include <numeric>
#include <span>

#include "simplex/inverse.hpp"

namespace routeproof {

inline constexpr double kUnbounded = std::numeric_limits<double>::infinity();

enum Status : std::int8_t { kAtLower, kAtUpper, kBasic };

struct Variable {
  Column column;
  double cost = 0, lower = 0, upper = 0;
  Status status = kAtLower;
  double weight = 0;  // Of its edge, for primal steepest edge. Zero if it is not known.
};

// Rows or columns, one after another.
struct Lines {
  std::span<const std::int32_t> starts, indices;
  std::span<const double> values;
};

class Program {
 public:
  static constexpr std::size_t kMostRows = 65535;

  std::vector<Variable> variables;
  std::size_t rows = 0;
  std::vector<int> basic;  // By place.
  Inverse inverse;
  int updates = 0;  // Since the inverse was worked out afresh.

  void add_rows(std::span<const double> lower, std::span<const double> upper, Lines lines) {
    std::vector<Variable> slacks;
    for (std::size_t line = 0; line < lower.size(); ++line) {
      const auto row = std::uint16_t(rows + line);
      slacks.push_back({{{row}, {-1.0}}, 0, lower[line], upper[line], kBasic});
      for (int at = lines.starts[line]; at < lines.starts[line + 1]; ++at) {
        Column& column = variables[rows + lines.indices[at]].column;
        column.rows.push_back(row), column.values.push_back(lines.values[at]);
      }
    }
    variables.insert(variables.begin() + rows, std::make_move_iterator(slacks.begin()),
                     std::make_move_iterator(slacks.end()));
    rows += slacks.size();
    forget_inverse();
  }

  void add_columns(std::span<const double> costs, std::span<const double> upper, Lines lines) {
    for (std::size_t line = 0; line < costs.size(); ++line) {
      const int first = lines.starts[line], last = lines.starts[line + 1];
      Column column{{lines.indices.begin() + first, lines.indices.begin() + last},
                    {lines.values.begin() + first, lines.values.begin() + last}};
      variables.push_back({std::move(column), costs[line], 0, upper[line]});
    }
    kept_for_.clear();
  }

  void delete_rows(std::span<const std::int32_t> deleted) {
    const std::vector<int> moved = remove(deleted, 0);
    rows -= deleted.size();
    for (Variable& variable : variables) {
      auto& [indices, values] = variable.column;
      std::size_t kept = 0;
      for (std::size_t at = 0; at < indices.size(); ++at) {
        if (moved[indices[at]] < 0) continue;
        values[kept] = values[at], indices[kept++] = std::uint16_t(moved[indices[at]]);
      }
      indices.resize(kept), values.resize(kept);
    }
    forget_inverse();
  }

  void delete_columns(std::span<const std::int32_t> deleted) {
    const std::vector<int> moved = remove(deleted, rows);
    kept_for_.clear();
    for (int& index : basic) index = moved[index];
    if (std::ranges::count(basic, -1)) forget_inverse();
  }

  std::vector<std::int8_t> statuses() const {
    std::vector<std::int8_t> found;
    for (const Variable& variable : variables) found.push_back(variable.status);
    return found;
  }

  // Strong branching returns to one basis many times, so its inverse is kept.
  void start_from(std::span<const std::int8_t> wanted) {
    for (std::size_t index = 0; index < variables.size(); ++index) {
      variables[index].status = Status(wanted[index]);
    }
    forget_weights();
    if (std::ranges::equal(wanted, kept_for_)) {
      inverse.copy_from(kept_inverse_), basic = kept_basic_, updates = 0;
      return;
    }
    invert();
    kept_inverse_.copy_from(inverse), kept_basic_ = basic, kept_for_ = statuses();
  }

  void start_afresh() {
    for (std::size_t index = 0; index < variables.size(); ++index) {
      variables[index].status = index < rows ? kBasic : kAtLower;
    }
    forget_inverse();
  }

  bool is_inverted() const { return basic.size() == rows; }

  void forget_weights() {
    for (Variable& variable : variables) variable.weight = 0;
  }

  // Pivots the basic columns into the basis of all slacks. Says whether they made up a basis; if
  // not, some are left out and slacks stand in.
  bool invert() {
    inverse.reset(rows);
    basic.resize(rows);
    std::iota(basic.begin(), basic.end(), 0);
    updates = 0;
    std::vector<int> waiting, open;
    for (int index = 0; index < int(variables.size()); ++index) {
      const bool is_basic = variables[index].status == kBasic;
      if (is_basic != (index < int(rows))) (is_basic ? waiting : open).push_back(index);
    }
    // Short columns first keep the inverse sparse for longer.
    std::ranges::stable_sort(waiting, {}, [&](int at) { return variables[at].column.rows.size(); });
    const bool is_square = waiting.size() == open.size();
    Numbers entering;
    for (const int index : waiting) {
      inverse.express(variables[index].column, entering);
      const auto place =
          std::ranges::max_element(open, {}, [&](int at) { return std::abs(entering[at]); });
      if (place == open.end() || std::abs(entering[*place]) < kSingular) {
        variables[index].status = kAtLower;
        continue;
      }
      inverse.replace(*place, entering, [](std::size_t) {});
      basic[*place] = index;
      open.erase(place);
    }
    for (const int row : open) variables[row].status = kBasic;
    if (is_square && open.empty()) return true;
    forget_weights();
    return false;
  }

 private:
  static constexpr double kSingular = 1e-9;

  void forget_inverse() {
    basic.clear(), kept_for_.clear();
    forget_weights();
  }

  // Returns where each variable has moved to, or -1.
  std::vector<int> remove(std::span<const std::int32_t> deleted, std::size_t offset) {
    std::vector<int> moved(variables.size());
    for (const int index : deleted) moved[offset + index] = -1;
    std::size_t kept = 0;
    for (std::size_t index = 0; index < moved.size(); ++index) {
      if (moved[index] < 0) continue;
      if (kept < index) variables[kept] = std::move(variables[index]);
      moved[index] = int(kept++);
    }
    variables.resize(kept);
    return moved;
  }

  Inverse kept_inverse_;
  std::vector<int> kept_basic_;
  std::vector<std::int8_t> kept_for_;
};

}  // namespace routeproof
