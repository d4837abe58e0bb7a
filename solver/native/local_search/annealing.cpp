#include "annealing.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "knobs.hpp"

namespace routeproof::local_search {

namespace {
#define kSplicesPerStep knob[6]
#define kKickChance knob[7]
#define kShareWithinLimits knob[8]
#define kPenaltyStep knob[9]
#define kStepsPerRound int(knob[10])
constexpr double kPenaltyRange = 1e9;
constexpr double kStrictness = 1e3;  // The first plan keeps the limits wherever it can.
}  // namespace

Annealing::Annealing(const Network& network, const std::vector<Stops>& start, Cooling cooling,
                     Penalties penalties, std::uint64_t seed)
    : plan_(network),
      random_(seed),
      cooling_(cooling),
      penalties_(penalties),
      first_penalties_(penalties) {
  std::vector<char> served(network.size);
  for (Stops stops : start) {
    std::erase_if(stops, [&](int node) { return !node || std::exchange(served[node], true); });
    if (const int slot = plan_.spare_slot(); slot != Plan::kUnserved) plan_.assign(slot, stops);
  }
  plan_.commit();
  const double strictness = start.empty() ? kStrictness : 1;
  rebuilder_.complete({penalties.load * strictness, penalties.length * strictness});
  note(score_ = plan_.score());
  plan_.commit();
  cooling_.work += plan_.work;
}

double Annealing::advance(double work) {
  const double until = std::min(cooling_.work, plan_.work + work);
  while (plan_.work < until) {
    const double progress = plan_.work / cooling_.work;
    const double temperature = cooling_.hot * std::pow(cooling_.cold / cooling_.hot, progress);
    int load_kept = 0, length_kept = 0;
    for (int i = 0; i < kStepsPerRound; ++i) {
      step(temperature);
      load_kept += score_.overload == 0;
      length_kept += score_.overtime == 0;
    }
    adjust_penalties(load_kept, length_kept);
  }
  return static_cast<double>(plan_.work - std::exchange(reported_work_, plan_.work));
}

std::vector<Stops> Annealing::routes() const {
  std::vector<Stops> routes = best_;
  if (routes.empty()) plan_.write(routes);
  return routes;
}

void Annealing::step(double temperature) {
  const int customers = plan_.network().size - 1;
  int centre = random_.between(1, customers);
  for (int i = 0; i < kSplicesPerStep; ++i) {
    const int node = random_.between(1, customers);
    const double added = splicer_.propose(node, penalties_);
    if (added > 10 * temperature) continue;
    const double allowance = temperature * random_.exponential();
    if (added >= allowance) continue;
    splicer_.apply();
    judge(allowance);
  }
  // A splice that shortens the routes mostly overloads one, which the rebuilding may mend.
  if (random_.chance(kKickChance)) {
    for (int i = 0; i < 10; ++i) {
      centre = random_.between(1, customers);
      if (splicer_.propose(centre, {penalties_.load * knob[13], penalties_.length * knob[13]}) < knob[12] * cooling_.cold * 100) {
        splicer_.apply();
        break;
      }
    }
  }
  rebuilder_.ruin(centre);
  rebuilder_.recreate(penalties_);
  judge(temperature * random_.exponential());
}

void Annealing::judge(double allowance) {
  const Score score = plan_.score();
  note(score);
  if (score.penalised(penalties_) - score_.penalised(penalties_) < allowance) {
    for (int slot : plan_.changed()) splicer_.forget(slot);
    plan_.commit();
    score_ = score;
  } else {
    plan_.roll_back();
  }
}

void Annealing::note(const Score& score) {
  if (score.overload > 0 || score.overtime > 0 || score.cost >= plan_.network().forbidden) return;
  if (score.cost >= best_cost_ * (1 - 1e-12)) return;
  best_cost_ = score.cost;
  plan_.write(best_);
  plan_.work += plan_.network().size;
}

// Keeps the search at the edge of the limits, where the good plans are.
void Annealing::adjust_penalties(int load_kept, int length_kept) {
  const auto adjusted = [](double penalty, double first, int kept) {
    const double shortfall = kShareWithinLimits - static_cast<double>(kept) / kStepsPerRound;
    return std::clamp(penalty * std::pow(kPenaltyStep, shortfall), first / kPenaltyRange,
                      first * kPenaltyRange);
  };
  penalties_ = {adjusted(penalties_.load, first_penalties_.load, load_kept),
                adjusted(penalties_.length, first_penalties_.length, length_kept)};
}

}  // namespace routeproof::local_search
