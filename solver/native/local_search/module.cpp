#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>

#include "annealing.hpp"
#include "common/arrays.hpp"

namespace routeproof::local_search {
namespace {

using namespace nb::literals;
using Unlocked = nb::call_guard<nb::gil_scoped_release>;

void require(bool holds, const char* message) {
  if (!holds) throw std::invalid_argument(message);
}

std::vector<double> in_order(const double* rows, const Stops& labels, std::size_t width = 1) {
  std::vector<double> ordered;
  for (int label : labels)
    ordered.insert(ordered.end(), rows + label * width, rows + (label + 1) * width);
  return ordered;
}

std::vector<Stops> renumbered(std::vector<Stops> routes, const Stops& numbers) {
  for (Stops& stops : routes) {
    for (int& node : stops) node = numbers.at(node);
  }
  return routes;
}

void make_rule(LoadRule* rule, LoadRule::Kind kind, const MatrixIn<double>& rows, double capacity,
               double level) {
  const int width = static_cast<int>(rows.shape(1));
  require(kind == LoadRule::Kind::kNormal ? width == 2 : width > 0, "wrong number of columns");
  new (rule) LoadRule{kind, to_vector(rows), width, capacity, level};
}

void make_network(Network* place, const MatrixIn<double>& cost,
                  const std::optional<MatrixIn<double>>& time, const VectorIn<double>& weights,
                  const VectorIn<double>& demand, double capacity, double max_length,
                  int min_routes, int max_routes, double forbidden, double waiting,
                  const std::optional<LoadRule>& rule) {
  const std::size_t size = demand.size();
  const auto is_square = [&](const auto& legs) {
    return legs.shape(0) == size && legs.shape(1) == size;
  };
  require(is_square(cost) && (!time || is_square(*time)) && weights.size() == size &&
              (!rule || rule->rows.size() == size * rule->width),
          "the arrays differ in size");
  Network network;
  network.size = static_cast<int>(size);
  require(1 <= min_routes && min_routes <= max_routes && max_routes < network.size,
          "no number of routes is allowed");
  const auto& labels = network.labels = nearest_first((time ? *time : cost).data(), network.size);
  network.nodes.resize(size);
  for (int node = 0; node < network.size; ++node) network.nodes[labels[node]] = node;
  network.cost = Legs(cost.data(), labels, forbidden);
  network.timed = time.has_value();
  if (time) network.time = Legs(time->data(), labels, 0);
  network.forbidden = forbidden;
  const auto is_infinite = [](double value) { return std::isinf(value); };
  network.has_forbidden =
      std::count_if(cost.data(), cost.data() + cost.size(), is_infinite) > network.size;
  network.weights = in_order(weights.data(), labels);
  network.demand = in_order(demand.data(), labels);
  network.capacity = capacity;
  network.max_length = max_length;
  network.min_routes = min_routes;
  network.max_routes = max_routes;
  if (rule) {
    network.rule = *rule;
    network.rule.rows = in_order(rule->rows.data(), labels, rule->width);
  }
  network.rank_neighbours(waiting);
  new (place) Network(std::move(network));
}

void make_annealing(Annealing* annealing, const Network& network, const std::vector<Stops>& start,
                    double hot, double cold, double work, Penalties penalties, std::uint64_t seed) {
  new (annealing)
      Annealing(network, renumbered(start, network.nodes), {hot, cold, work}, penalties, seed);
}

}  // namespace

NB_MODULE(local_search, m) {
  nb::enum_<LoadRule::Kind>(m, "RuleKind")
      .value("NORMAL", LoadRule::Kind::kNormal)
      .value("SCENARIOS", LoadRule::Kind::kScenarios)
      .value("JOINT", LoadRule::Kind::kJoint);

  nb::class_<LoadRule>(m, "LoadRule")
      .def("__init__", make_rule, "kind"_a, "rows"_a, "capacity"_a, "level"_a);

  nb::class_<Network>(m, "Network")
      .def("__init__", make_network, "cost"_a, "time"_a.none(), "weights"_a, "demand"_a,
           "capacity"_a, "max_length"_a, "min_routes"_a, "max_routes"_a, "forbidden"_a, "waiting"_a,
           "rule"_a.none(), Unlocked())
      .def("neighbours", [](const Network& network, int node) {
        return renumbered({network.neighbours[network.nodes.at(node)]}, network.labels)[0];
      });

  nb::class_<Annealing>(m, "Annealing")
      .def("__init__", make_annealing, "network"_a, "start"_a, "hot"_a, "cold"_a, "work"_a,
           "penalties"_a, "seed"_a, nb::keep_alive<1, 2>(), Unlocked())
      .def("advance", &Annealing::advance, "work"_a, Unlocked())
      .def("routes",
           [](const Annealing& annealing) {
             return renumbered(annealing.routes(), annealing.network().labels);
           })
      .def_prop_ro("finished", &Annealing::finished)
      .def_prop_ro("best_cost", &Annealing::best_cost)
      .def_prop_ro("penalties", &Annealing::penalties);
}

}  // namespace routeproof::local_search
