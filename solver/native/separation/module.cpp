#include <nanobind/stl/vector.h>

#include "branching.hpp"
#include "capacity.hpp"
#include "common/arrays.hpp"

using namespace routeproof;
using namespace nb::literals;

namespace {

template <typename Array>
auto view(const Array& array) {
  return std::span(array.data(), array.size());
}

using Unlocked = nb::call_guard<nb::gil_scoped_release>;

}  // namespace

NB_MODULE(separation, m) {
  nb::class_<Effort>(m, "Effort")
      .def(
          "__init__",
          [](Effort* self, double seconds, VectorIn<std::uint8_t> stop_flag) {
            new (self) Effort(Deadline(seconds, stop_flag.data()));
          },
          "seconds"_a, "stop_flag"_a.noconvert(), nb::keep_alive<1, 3>())
      .def_prop_ro("steps", &Effort::steps);

  nb::class_<Support>(m, "Support")
      .def("__init__",
           [](Support* self, VectorIn<int> tails, VectorIn<int> heads, VectorIn<double> values,
              VectorIn<double> loads) {
             new (self) Support(view(tails), view(heads), view(values), view(loads));
           })
      .def("components", [](const Support& self) { return self.components(self.all()); })
      .def("crossing", &Support::crossing);

  nb::class_<CapacitySeparator>(m, "CapacitySeparator")
      .def(nb::init<>())
      .def(
          "separate",
          [](CapacitySeparator& self, const Support& point, int most, Effort& effort,
             double least_violation, double overlap, int plenty, int steps_per_node) {
            return self.separate(point, most, {least_violation, overlap, plenty, steps_per_node},
                                 effort);
          },
          "point"_a, "most"_a, "effort"_a, "least_violation"_a, "overlap"_a, "plenty"_a,
          "steps_per_node"_a, Unlocked());

  m.def(
      "branching_sets",
      [](const Support& point, VectorIn<double> remoteness, int most, Effort& effort) {
        if (std::ssize(view(remoteness)) != point.size())
          throw nb::value_error("One value per node.");
        return branching_sets(point, view(remoteness), most, effort);
      },
      Unlocked());
}
