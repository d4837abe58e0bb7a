#include "tight_sets.hpp"

#include <queue>
#include <tuple>
#include <unordered_set>

#include "moving_set.hpp"

namespace routeproof {

namespace {

constexpr int kLongestGrowth = 150;
constexpr double kNoise = 0.05;  // So that each call sees other sets among the nearly equal.

// Best-first search, from greedily grown sets to those that differ by one node.
class Explorer {
 public:
  Explorer(const Support& graph, double limit, Random& random, Effort& effort)
      : graph_(graph), limit_(limit), random_(random), effort_(effort), set_(graph) {}

  std::vector<TightSet> run(int most) {
    for (int node : graph_.all()) known_.insert(hash_of({node}));
    for (int node : graph_.all()) keep({node});
    known_.insert(hash_of(graph_.all()));
    if (graph_.size() > 2) keep(graph_.all());
    for (int seed : graph_.all()) grow(seed);
    for (int count = 0; count < most && !waiting_.empty(); ++count) {
      const auto [key, base, flipped] = waiting_.top();
      waiting_.pop();
      Nodes nodes = bases_[base];
      if (!std::erase(nodes, flipped)) nodes.push_back(flipped);
      keep(nodes);
    }
    return std::move(kept_);
  }

 private:
  void keep(const Nodes& nodes) {
    set_.assign(nodes);
    kept_.push_back({nodes, Bits(graph_.size(), nodes), set_.load(), set_.crossing() / 2});
    is_base_ = false;
    for (int node : set_.neighbours()) consider(node);
    if (nodes.size() > 1) {
      for (int node : nodes) consider(node);
    }
    effort_.add(8 * nodes.size() + 2 * set_.neighbours().size() + 50);
  }

  void grow(int seed) {
    set_.assign({seed});
    while (!set_.neighbours().empty() && std::ssize(set_.members()) < kLongestGrowth) {
      is_base_ = false;
      const int next = least(set_.neighbours(), [&](int node) {
        return std::min(set_.crossing_after(node),
                        2 * slack_after(node) + 2 * vehicles_for(set_.load()));
      });
      consider(next);
      set_.flip(next);
      effort_.add(2 * set_.neighbours().size() + 10);
    }
  }

  double slack_after(int node) const {
    return set_.crossing_after(node) / 2 - vehicles_for(set_.load_after(node));
  }

  void consider(int node) {
    const double slack = slack_after(node);
    if (slack >= limit_ || !known_.insert(set_.hash() ^ scramble(node)).second) return;
    if (!std::exchange(is_base_, true)) bases_.push_back(set_.members());
    const int size = static_cast<int>(set_.members().size());
    const double bulk = std::min(size, graph_.size() - size) / static_cast<double>(graph_.size());
    waiting_.emplace(-slack - 0.4 * bulk - random_.between(0, kNoise), bases_.size() - 1, node);
    effort_.add(20);
  }

  const Support& graph_;
  double limit_;
  Random& random_;
  Effort& effort_;
  MovingSet set_;
  bool is_base_ = false;  // Whether the set at hand is the last of `bases_`.
  std::vector<Nodes> bases_;
  std::priority_queue<std::tuple<double, std::size_t, int>>
      waiting_;  // A base, and a node to flip.
  std::unordered_set<std::uint64_t> known_;
  std::vector<TightSet> kept_;
};

}  // namespace

std::vector<TightSet> tight_sets(const Support& graph, double limit, int most, Random& random,
                                 Effort& effort) {
  return Explorer(graph, limit, random, effort).run(most);
}

}  // namespace routeproof
