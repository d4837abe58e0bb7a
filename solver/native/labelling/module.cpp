// Shortest routes under resource limits: the pricing problem of branch-cut-and-price.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/tuple.h>

#include <memory>
#include <optional>

#include "common/arrays.hpp"
#include "labelling/pricer.hpp"

namespace routeproof {
namespace {

using Numbers = nb::ndarray<const double, nb::c_contig, nb::device::cpu>;

auto flattened(const std::vector<Route>& routes) {
  std::vector<std::int32_t> starts{0}, stops;
  for (const Route& route : routes) {
    stops.insert(stops.end(), route.begin(), route.end());
    starts.push_back(std::int32_t(stops.size()));
  }
  return std::tuple(to_numpy(std::move(starts)), to_numpy(std::move(stops)));
}

template <typename Work>
auto unless_given_up(Budget& budget, Work work)
    -> std::optional<std::invoke_result_t<Work, Workers&>> {
  nb::gil_scoped_release released;
  try {
    Workers workers(budget);
    return work(workers);
  } catch (const GaveUp&) {
    return std::nullopt;
  }
}

class Labeller {
 public:
  Labeller(Numbers uses, VectorIn<double> limits, Numbers rooms, Numbers times,
           VectorIn<double> weights, bool reversible, bool use_avx2)
      : rules_{int(weights.size()),    int(limits.size()), reversible,
               use_avx2 && has_avx2(), to_vector(uses),    to_vector(limits),
               to_vector(rooms),       to_vector(times),   to_vector(weights)} {}

  void set_neighbourhoods(MatrixIn<std::int32_t> members) {
    neighbourhoods_ = Neighbourhoods(to_vector(members), rules_.size);
  }

  void set_prices(MatrixIn<double> costs, MatrixIn<std::int8_t> weights,
                  VectorIn<std::int32_t> denominators, VectorIn<double> penalties) {
    const Rank1Duals duals{to_vector(weights), to_vector(denominators), to_vector(penalties)};
    const int bits = duals.layout().back();
    if (bits <= 64) {
      use<1>();
    } else if (bits <= 192) {
      use<3>();
    } else {
      use<8>();
    }
    pricer_->set_prices(to_vector(costs), duals);
  }

  nb::object price(double limit, std::size_t most, std::optional<std::size_t> bucket_cap,
                   std::optional<std::size_t> arc_cap, Budget& budget) {
    const Effort effort{bucket_cap.value_or(kNoCap), arc_cap.value_or(kNoCap)};
    const auto priced = unless_given_up(
        budget, [&](Workers& workers) { return pricer_->price(limit, most, effort, workers); });
    if (!priced) return nb::none();
    return nb::make_tuple(priced->least_cost, flattened(priced->routes));
  }

  nb::object useful_arcs(double gap, Budget& budget) {
    auto useful = unless_given_up(
        budget, [&](Workers& workers) { return pricer_->useful_arcs(gap, workers); });
    return useful ? nb::cast(to_numpy(std::move(*useful))) : nb::none();
  }

  nb::object enumerate(double gap, MatrixIn<double> true_costs, MatrixIn<std::uint64_t> signatures,
                       std::size_t most_routes, Budget& budget) {
    const EnumerationRules rules{to_vector(true_costs), to_vector(signatures), most_routes};
    const auto routes = unless_given_up(
        budget, [&](Workers& workers) { return pricer_->enumerate(gap, rules, workers); });
    return routes ? nb::cast(flattened(*routes)) : nb::none();
  }

 private:
  template <int Words>
  void use() {
    if (pricer_ && pricer_->words() == Words) return;
    pricer_ = std::make_unique<PricerOf<Words>>(rules_, neighbourhoods_, experience_);
  }

  Rules rules_;
  Neighbourhoods neighbourhoods_;
  Experience experience_;
  std::unique_ptr<Pricer> pricer_;
};

}  // namespace

NB_MODULE(labelling, module) {
  module.attr("NEIGHBOURHOOD_WIDTH") = Neighbourhoods::kWidth;
  module.attr("HAS_AVX2") = has_avx2();
  nb::class_<Budget>(module, "Budget")
      .def(
          "__init__",
          [](Budget* budget, double seconds, VectorIn<std::uint8_t> stop_flag, double most_steps,
             std::size_t most_labels, int threads) {
            new (budget)
                Budget{Deadline(seconds, stop_flag.data()), most_steps, most_labels, threads};
          },
          nb::keep_alive<1, 3>())
      .def_ro("steps", &Budget::steps);
  nb::class_<Labeller>(module, "Labeller")
      .def(nb::init<Numbers, VectorIn<double>, Numbers, Numbers, VectorIn<double>, bool, bool>())
      .def("set_neighbourhoods", &Labeller::set_neighbourhoods)
      .def("set_prices", &Labeller::set_prices)
      .def("price", &Labeller::price, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(),
           nb::arg())
      .def("useful_arcs", &Labeller::useful_arcs)
      .def("enumerate", &Labeller::enumerate);
}

}  // namespace routeproof
