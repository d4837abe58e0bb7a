// Small, dense linear programs.
#include <nanobind/stl/tuple.h>

#include <stdexcept>

#include "common/arrays.hpp"
#include "simplex/simplex.hpp"

namespace routeproof {
namespace {

using Indices = VectorIn<std::int32_t>;
using Values = VectorIn<double>;

std::size_t columns_of(const Program& program) { return program.variables.size() - program.rows; }

std::span<const std::int32_t> below(const Indices& indices, std::size_t count) {
  for (const int index : view(indices)) {
    if (index < 0 || std::size_t(index) >= count) throw std::out_of_range("No such row or column.");
  }
  return view(indices);
}

void add_rows(Program& program, Values lower, Values upper, Indices starts, Indices indices,
              Values values) {
  if (program.rows + lower.size() > Program::kMostRows) throw std::length_error("Too many rows.");
  const Lines lines{view(starts), below(indices, columns_of(program)), view(values)};
  program.add_rows(view(lower), view(upper), lines);
}

void add_columns(Program& program, Values costs, Values upper, Indices starts, Indices indices,
                 Values values) {
  const Lines lines{view(starts), below(indices, program.rows), view(values)};
  program.add_columns(view(costs), view(upper), lines);
}

void set_row_bounds(Program& program, std::size_t row, double lower, double upper) {
  Variable& slack = program.variables.at(row);
  slack.lower = lower, slack.upper = upper, slack.weight = 0;
}

void fix_at_zero(Program& program, Indices columns) {
  for (const int column : below(columns, columns_of(program))) {
    program.variables[program.rows + column].upper = 0;
  }
}

void set_costs(Program& program, Indices columns, Values costs) {
  std::size_t at = 0;
  for (const int column : below(columns, columns_of(program))) {
    program.variables[program.rows + column].cost = costs(at++);
  }
}

void start_from(Program& program, VectorIn<std::int8_t> statuses) {
  if (statuses.size() == program.variables.size()) program.start_from(view(statuses));
}

std::size_t entries(const Program& program) {
  std::size_t count = 0;
  for (const Variable& variable : program.variables) count += variable.column.rows.size();
  return count - program.rows;
}

// The variables' costs and bounds, and their columns.
auto contents(const Program& program) {
  Numbers costs, lower, upper, values;
  std::vector<std::int32_t> starts{0}, indices;
  for (const Variable& each : program.variables) {
    costs.push_back(each.cost), lower.push_back(each.lower), upper.push_back(each.upper);
    indices.insert(indices.end(), each.column.rows.begin(), each.column.rows.end());
    values.insert(values.end(), each.column.values.begin(), each.column.values.end());
    starts.push_back(std::int32_t(indices.size()));
  }
  return std::tuple(to_numpy(costs), to_numpy(lower), to_numpy(upper), to_numpy(starts),
                    to_numpy(indices), to_numpy(values));
}

auto run(Program& program, int most_iterations) {
  Simplex simplex(program);
  Outcome outcome;
  {
    nb::gil_scoped_release released;
    outcome = simplex.run(most_iterations);
  }
  Numbers columns(simplex.values.begin() + program.rows, simplex.values.end());
  return std::tuple(outcome, simplex.iterations, simplex.visited,
                    std::exchange(program.inverse.swept, 0), simplex.objective(),
                    to_numpy(std::move(columns)), to_numpy(simplex.duals));
}

}  // namespace

NB_MODULE(simplex, module) {
  nb::enum_<Outcome>(module, "Outcome")
      .value("OPTIMAL", Outcome::kOptimal)
      .value("OUT_OF_ITERATIONS", Outcome::kOutOfIterations)
      .value("INFEASIBLE", Outcome::kInfeasible)
      .value("FAILED", Outcome::kFailed);
  nb::class_<Program>(module, "Program")
      .def(nb::init<>())
      .def("copy", [](const Program& program) { return program; })
      .def_ro("rows", &Program::rows)
      .def("entries", entries)
      .def("contents", contents)
      .def("add_rows", add_rows)
      .def("add_columns", add_columns)
      .def("delete_rows", [](Program& lp, Indices rows) { lp.delete_rows(below(rows, lp.rows)); })
      .def("delete_columns",
           [](Program& lp, Indices columns) { lp.delete_columns(below(columns, columns_of(lp))); })
      .def("set_row_bounds", set_row_bounds)
      .def("fix_at_zero", fix_at_zero)
      .def("set_costs", set_costs)
      .def("statuses", [](const Program& program) { return to_numpy(program.statuses()); })
      .def("start_from", start_from, Unlocked())
      .def("start_afresh", &Program::start_afresh)
      .def("run", run);
}

}  // namespace routeproof
