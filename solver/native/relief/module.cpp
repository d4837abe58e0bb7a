#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <stdexcept>
#include <tuple>

#include "annealer.hpp"
#include "common/arrays.hpp"
#include "dropping.hpp"
#include "pricer.hpp"

namespace routeproof::relief {
namespace {

using namespace nb::literals;
using Unlocked = nb::call_guard<nb::gil_scoped_release>;
using Flag = VectorIn<std::uint8_t>;

void require(bool holds, const char* message) {
  if (!holds) throw std::invalid_argument(message);
}

void require_nodes(const Routes& lists, std::size_t size) {
  for (const auto& nodes : lists) {
    for (int node : nodes) require(node >= 0 && node < static_cast<int>(size), "no such node");
  }
}

// Leaves out each level that another one beats, both where there is room and where there is none.
std::vector<Service> useful_services(const double* loads, const double* costs, int levels,
                                     double overflow_cost) {
  std::vector<Service> services;
  const auto beats = [&](const Service& a, const Service& b) {
    return a.cost + overflow_cost * std::max(0.0, a.load - b.load) <= b.cost;
  };
  for (int level = levels - 1; level >= 0; --level) {
    const Service service{loads[level], costs[level], level};
    const auto is_better = [&](const Service& other) { return beats(other, service); };
    if (service.cost == kInfinity || std::ranges::any_of(services, is_better)) continue;
    std::erase_if(services, [&](const Service& other) { return beats(service, other); });
    services.push_back(service);
  }
  return services;
}

void make_market(Market* market, const MatrixIn<double>& times, const VectorIn<double>& deadlines,
                 const VectorIn<double>& late_costs, const MatrixIn<double>& loads,
                 const MatrixIn<double>& costs, double max_length, double arrival_weight,
                 double overflow_cost, int most_stops, const Routes& sets,
                 const std::vector<double>& set_costs, std::uint64_t even_sets) {
  const std::size_t size = deadlines.size(), levels = loads.shape(1);
  require(size <= kMostNodes && sets.size() <= 64 && most_stops > 0, "out of range");
  require(times.size() == size * size && late_costs.size() == size && loads.shape(0) == size &&
              costs.size() == loads.size() && set_costs.size() == sets.size(),
          "the arrays differ in size");
  require_nodes(sets, size);
  std::vector<std::vector<Service>> services;
  for (std::size_t node = 0; node < size; ++node) {
    services.push_back(
        useful_services(&loads(node, 0), &costs(node, 0), static_cast<int>(levels), overflow_cost));
  }
  std::vector<std::uint64_t> sets_of(size);
  for (std::size_t set = 0; set < sets.size(); ++set) {
    for (int node : sets[set]) sets_of[node] |= std::uint64_t{1} << set;
  }
  new (market) Market{static_cast<int>(size),
                      to_vector(times),
                      to_vector(deadlines),
                      to_vector(late_costs),
                      services,
                      max_length,
                      arrival_weight,
                      overflow_cost,
                      most_stops,
                      sets_of,
                      set_costs,
                      even_sets,
                      {}};
  for (int tail = 0; tail < market->size; ++tail) {
    std::vector<int>& heads = market->heads.emplace_back();
    for (int head = 1; head < market->size; ++head) {
      if (market->time(tail, head) < kInfinity) heads.push_back(head);
    }
    std::ranges::stable_sort(heads, {}, [&](int head) { return market->time(tail, head); });
  }
}

void make_completion(Completion* completion, const Market& market, std::vector<double> slopes,
                     int buckets, double seconds, const Flag& stop) {
  const auto is_valid = [&](double slope) { return slope >= 0 && slope <= market.overflow_cost; };
  require(!slopes.empty() && std::ranges::all_of(slopes, is_valid), "a slope is out of range");
  new (completion) Completion(market, std::move(slopes), buckets, Deadline(seconds, stop.data()));
}

void make_pricer(Pricer* pricer, const Routes& recalls) {
  require_nodes(recalls, recalls.size());
  new (pricer) Pricer(recalls);
}

Priced price(Pricer& pricer, const Market& market, const Completion* completion, double capacity,
             double threshold, Dominance dominance, std::size_t most_heads, std::size_t most_paths,
             double most_steps, double seconds, const Flag& stop) {
  require(pricer.size() == market.size && most_paths > 0, "out of range");
  return pricer.price(market, {capacity, threshold, dominance, most_heads, most_paths, most_steps},
                      completion, Deadline(seconds, stop.data()));
}

void make_region(Region* region, const MatrixIn<double>& times, const VectorIn<double>& deadlines,
                 const VectorIn<double>& capacities, const Routes& neighbours, double supply,
                 double max_length, double arrival_weight, double fixed_cost, int min_routes) {
  const std::size_t size = deadlines.size(), routes = min_routes;
  require(times.size() == size * size && neighbours.size() == size, "the arrays differ in size");
  require(routes >= 1 && routes <= capacities.size() && routes < size, "no fleet is allowed");
  require_nodes(neighbours, size);
  new (region) Region{static_cast<int>(size),
                      to_vector(times),
                      to_vector(deadlines),
                      to_vector(capacities),
                      neighbours,
                      supply,
                      max_length,
                      arrival_weight,
                      fixed_cost,
                      min_routes};
}

void make_annealer(Annealer* annealer, const Region& region, const VectorIn<double>& demand,
                   const Routes& start, double hot, double cold, double steps, double overtime_cost,
                   double guidance, std::uint64_t seed) {
  require(demand.size() == region.deadlines.size(), "the arrays differ in size");
  require_nodes(start, demand.size());
  new (annealer)
      Annealer(region, to_vector(demand), start, {hot, cold, steps, overtime_cost, guidance}, seed);
}

auto drop(const MatrixIn<double>& demands, const MatrixIn<int>& scenarios, int scenario_count,
          const VectorIn<int>& route_of, const VectorIn<double>& capacities, double supply,
          double most_steps) {
  require(demands.size() == scenarios.size() && demands.shape(0) == route_of.size(),
          "the arrays differ in size");
  const Peaks peaks{static_cast<int>(demands.shape(0)), static_cast<int>(demands.shape(1)),
                    scenario_count, demands.data(), scenarios.data()};
  const Dropped dropped =
      best_to_drop(peaks, {to_vector(route_of), to_vector(capacities), supply}, most_steps);
  return std::tuple(dropped.scenarios, dropped.unmet, dropped.bound);
}

}  // namespace

NB_MODULE(relief, m) {
  m.attr("MOST_NODES") = kMostNodes;
  m.attr("LATE") = kLate;

  nb::enum_<Dominance>(m, "Dominance")
      .value("COST", Dominance::kCost)
      .value("LOAD", Dominance::kLoad)
      .value("EXACT", Dominance::kExact);

  nb::class_<Market>(m, "Market")
      .def("__init__", make_market, "times"_a, "deadlines"_a, "late_costs"_a, "loads"_a, "costs"_a,
           "max_length"_a, "arrival_weight"_a, "overflow_cost"_a, "most_stops"_a, "sets"_a,
           "set_costs"_a, "even_sets"_a);

  nb::class_<Completion>(m, "Completion")
      .def("__init__", make_completion, "market"_a, "slopes"_a, "buckets"_a, "seconds"_a, "stop"_a,
           nb::keep_alive<1, 2>(), Unlocked())
      .def_prop_ro("steps", &Completion::steps);

  nb::class_<Path>(m, "Path")
      .def_ro("cost", &Path::cost)
      .def_ro("stops", &Path::stops)
      .def_ro("levels", &Path::levels);

  nb::class_<Priced>(m, "Priced")
      .def_ro("paths", &Priced::paths)
      .def_ro("least", &Priced::least)
      .def_ro("finished", &Priced::finished)
      .def_ro("steps", &Priced::steps);

  nb::class_<Pricer>(m, "Pricer")
      .def("__init__", make_pricer, "recalls"_a)
      .def("price", price, "market"_a, "completion"_a.none(), "capacity"_a, "threshold"_a,
           "dominance"_a, "most_heads"_a, "most_paths"_a, "most_steps"_a, "seconds"_a, "stop"_a,
           Unlocked());

  nb::class_<Region>(m, "Region")
      .def("__init__", make_region, "times"_a, "deadlines"_a, "capacities"_a, "neighbours"_a,
           "supply"_a, "max_length"_a, "arrival_weight"_a, "fixed_cost"_a, "min_routes"_a);

  nb::class_<Annealer>(m, "Annealer")
      .def("__init__", make_annealer, "region"_a, "demand"_a, "start"_a, "hot"_a, "cold"_a,
           "steps"_a, "overtime_cost"_a, "guidance"_a, "seed"_a, nb::keep_alive<1, 2>(), Unlocked())
      .def("advance", &Annealer::advance, "steps"_a, Unlocked())
      .def("news", &Annealer::news)
      .def_prop_ro("finished", &Annealer::finished);

  m.def("best_to_drop", drop, "demands"_a, "scenarios"_a, "scenario_count"_a, "route_of"_a,
        "capacities"_a, "supply"_a, "most_steps"_a, Unlocked());
}

}  // namespace routeproof::relief
