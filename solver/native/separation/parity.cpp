#include "parity.hpp"

#include "bits.hpp"
#include "shortlist.hpp"

namespace routeproof {

namespace {

constexpr double kOverlap = 0.6;

// Holds each unit vector as a sum of basis items, plus a rest that the basis does not span yet.
// The bits of a row are the rest, then the basis items, then the sum's parity.
class Basis {
 public:
  explicit Basis(int dimension) : dimension_(dimension), empty_(2 * dimension + 1), sum_(empty_) {
    for (int entry = 0; entry < dimension; ++entry)
      rows_.emplace_back(2 * dimension + 1, Nodes{entry});
  }

  // Takes the item in if it is independent. If not, returns whether its circuit is odd.
  bool closes_odd_circuit(const ParityItem& item, int place, Effort& effort) {
    sum_ = empty_;
    for (int entry : item.entries) sum_ ^= rows_[entry];
    if (item.is_odd) sum_.flip(2 * dimension_);
    effort.add((item.entries.size() + 2) * (1 + dimension_ / 128));
    int pivot = dimension_;
    sum_.each([&](int bit) { return pivot = bit, false; });
    if (pivot >= dimension_) return sum_.contains(2 * dimension_);
    sum_.flip(dimension_ + static_cast<int>(members_.size()));
    members_.push_back(place);
    for (Bits& row : rows_) {
      if (row.contains(pivot)) row ^= sum_;
    }
    effort.add(dimension_ / 3);
    return false;
  }

  // The basis items in the latest circuit.
  template <typename Visit>
  void each_in_circuit(Visit visit) const {
    sum_.each([&](int bit) { return bit < 2 * dimension_ && visit(members_[bit - dimension_]); });
  }

 private:
  int dimension_;
  Bits empty_, sum_;
  std::vector<Bits> rows_;
  Nodes members_;
};

Nodes noisy_order(const std::vector<ParityItem>& items, double noise, Random& random) {
  std::vector<std::pair<double, int>> keys;
  for (const ParityItem& item : items) {
    const double key = item.weight + 0.002 * item.bulk + (item.bulk ? noise * 0.1 : 0);
    keys.emplace_back(key * random.between(1 - noise, 1), keys.size());
  }
  std::ranges::sort(keys);
  Nodes order;
  for (const auto& [key, place] : keys) order.push_back(place);
  return order;
}

}  // namespace

std::vector<Nodes> odd_circuits(const std::vector<ParityItem>& items, int dimension, double limit,
                                int most, int trials, Random& random, Effort& effort) {
  Shortlist found(static_cast<int>(items.size()) + 1);
  Nodes circuit;
  for (int trial = 0; trial < trials && found.size() < 20 * most && !effort.expired(); ++trial) {
    Basis basis(dimension);
    effort.add(10 * items.size());
    for (int place : noisy_order(items, trial ? random.between(0.2, 0.9) : 0.01, random)) {
      if (!basis.closes_odd_circuit(items[place], place, effort)) continue;
      circuit.assign(1, place);
      double weight = items[place].weight, bulk = items[place].bulk;
      basis.each_in_circuit([&](int member) {
        circuit.push_back(member);
        bulk += items[member].bulk;
        return (weight += items[member].weight) < limit;
      });
      effort.add(circuit.size() / 2);
      if (weight < limit) found.add(circuit, (1 - weight) / std::sqrt(bulk + circuit.size()));
    }
  }
  return found.best(most, kOverlap);
}

}  // namespace routeproof
