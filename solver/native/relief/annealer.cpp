#include "annealer.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace routeproof::relief {
namespace {

constexpr int kLongestString = 8;
constexpr int kMostStrings = 4;
constexpr int kLongestClearing = 25;
constexpr double kClearings = 0.05;
constexpr double kBlink = 0.02;
constexpr double kTailSwaps = 0.15;

}  // namespace

Annealer::Annealer(const Region& region, std::vector<double> demand, const Routes& start,
                   Schedule schedule, std::uint64_t seed)
    : region_(region),
      demand_(std::move(demand)),
      schedule_(schedule),
      random_(seed),
      shortfall_(std::accumulate(demand_.begin(), demand_.end(), 0.0) - region.supply),
      tours_(region.capacities.size()),
      tour_of_(region.size, -1),
      arrival_weight_(std::max(region.arrival_weight, schedule.guidance * schedule.hot)) {
  int placed = 0, used = 0;
  const int customers = region.size - 1;
  for (std::size_t tour = 0; tour < tours_.size(); ++tour) {
    for (int stop : tour < start.size() ? start[tour] : std::vector<int>()) {
      const int used_then = used + tours_[tour].stops.empty();
      const bool leaves_enough = customers - placed - 1 >= region.min_routes - used_then;
      if (stop == 0 || tour_of_[stop] >= 0 || !leaves_enough) continue;
      tours_[tour].stops.push_back(stop);
      tour_of_[stop] = static_cast<int>(tour);
      ++placed;
      used = used_then;
    }
    refresh(static_cast<int>(tour));
  }
  for (int stop = 1; stop < region.size; ++stop) {
    if (tour_of_[stop] < 0) removed_.push_back(stop);
  }
  assign_vehicles();
  recreate();
  keep_if_best();
}

double Annealer::advance(double steps) {
  const double until = std::min(steps_ + steps, schedule_.steps);
  while (steps_ < until) step();
  return steps_ - std::exchange(reported_steps_, steps_);
}

void Annealer::step() {
  const double progress = steps_ / schedule_.steps;
  const double heat = schedule_.hot * std::pow(schedule_.cold / schedule_.hot, progress);
  arrival_weight_ = std::max(region_.arrival_weight, schedule_.guidance * heat);
  const double acceptable = cost(arrival_weight_) + heat * random_.exponential();
  undo_.clear();
  if (random_.chance(kTailSwaps)) swap_tails();
  ruin();
  recreate();
  keep_if_best();
  if (cost(arrival_weight_) <= acceptable) return;
  for (auto& [tour, stops] : undo_) {
    tours_[tour].stops = std::move(stops);
    refresh(tour);
  }
  assign_vehicles();
}

void Annealer::swap_tails() {
  const int stop = random_.between(1, region_.size - 1);
  const std::vector<int>& near = region_.neighbours[stop];
  const int other = near[random_.below(std::min(10, static_cast<int>(near.size())))];
  const int first = tour_of_[stop], second = tour_of_[other];
  if (first == second) return;
  std::vector<int>&a = change(first).stops, &b = change(second).stops;
  const auto after = std::find(a.begin(), a.end(), stop) + 1;
  const auto from = std::find(b.begin(), b.end(), other);
  const std::vector<int> tail(after, a.end());
  if (tail.empty() && from == b.begin() && region_.min_routes > 1) return;
  a.erase(after, a.end());
  a.insert(a.end(), from, b.end());
  b.erase(from, b.end());
  b.insert(b.end(), tail.begin(), tail.end());
  refresh(first);
  refresh(second);
}

void Annealer::ruin() {
  std::vector<int> ruined;
  const std::size_t strings = random_.between(1, kMostStrings);
  const int longest = random_.between(1, kLongestString);
  const bool is_scattered = random_.chance(0.25);
  for (int stop : region_.neighbours[random_.between(1, region_.size - 1)]) {
    if (is_scattered) stop = random_.between(1, region_.size - 1);
    const int tour = tour_of_[stop];
    if (tour < 0 || (!is_scattered && std::count(ruined.begin(), ruined.end(), tour))) continue;
    std::vector<int>& stops = change(tour).stops;
    const int count = static_cast<int>(stops.size());
    const int at = static_cast<int>(std::find(stops.begin(), stops.end(), stop) - stops.begin());
    const int length = ruined.empty() && count <= kLongestClearing && random_.chance(kClearings)
                           ? count
                           : random_.between(1, std::min(longest, count));
    const auto first =
        stops.begin() + random_.between(std::max(0, at - length + 1), std::min(at, count - length));
    for (auto gone = first; gone != first + length; ++gone) tour_of_[*gone] = -1;
    removed_.insert(removed_.end(), first, first + length);
    stops.erase(first, first + length);
    refresh(tour);
    ruined.push_back(tour);
    if (ruined.size() == strings) break;
  }
}

void Annealer::recreate() {
  const int order = random_.below(6);
  std::vector<std::pair<double, int>> queue;
  for (int stop : removed_) {
    const double keys[] = {-demand_[stop], region_.deadlines[stop], region_.time(0, stop),
                           -region_.time(0, stop)};
    queue.emplace_back(order < 4 ? keys[order] : random_.share(), stop);
  }
  removed_.clear();
  std::sort(queue.begin(), queue.end());
  // Losses up to the shortfall are free, but to spend them on the first comers is short-sighted.
  const double floor = random_.chance(0.6) ? shortfall_ : 0;
  int left = static_cast<int>(queue.size());
  for (const auto& [key, stop] : queue) {
    int missing = region_.min_routes;
    for (const Tour& tour : tours_) missing -= tour.count() > 0;
    insert(stop, missing >= left--, floor);
  }
  assign_vehicles();
}

void Annealer::insert(int stop, bool needs_empty_tour, double floor) {
  double lost = 0;
  for (const Tour& tour : tours_) lost += tour.lost();
  Place best;
  double empty_capacity = -1;
  for (int index = 0; index < static_cast<int>(tours_.size()); ++index) {
    const Tour& tour = tours_[index];
    if (tour.count() ? needs_empty_tour : tour.capacity <= empty_capacity) continue;
    if (!tour.count()) empty_capacity = tour.capacity;
    const double if_none = lost + demand_[stop] + std::min(tour.on_time, tour.capacity);
    const auto unmet = [&](double on_time) {
      return std::max(floor, if_none - std::min(on_time, tour.capacity));
    };
    const double overtime = std::max(0.0, tour.length - region_.max_length);
    for (int at = 0; at <= tour.count(); ++at) {
      const int before = at ? tour.stops[at - 1] : 0;
      const int after = at < tour.count() ? tour.stops[at] : 0;
      const double leg = region_.time(before, stop);
      const double arrival = (at ? tour.arrivals[at - 1] : 0) + leg;
      const double delay = leg + region_.time(stop, after) - region_.time(before, after);
      double cost = arrival_weight_ * (arrival + delay * (tour.count() - at)) +
                    schedule_.overtime_cost *
                        (std::max(0.0, tour.length + delay - region_.max_length) - overtime);
      if (!tour.count()) cost += region_.fixed_cost;
      double on_time = tour.on_time + (arrival <= region_.deadlines[stop] ? demand_[stop] : 0);
      if (delay >= 0 && cost + unmet(on_time) >= best.cost) continue;
      on_time += tour.gain_from_delay(region_, demand_, at, delay);
      steps_ += (tour.count() - at) / 4.0;
      cost += unmet(on_time);
      if (best.cost == kInfinity || (cost < best.cost && !random_.chance(kBlink))) {
        best = {cost, index, at};
      }
    }
    steps_ += tour.count() + 2;
  }
  std::vector<int>& stops = change(best.tour).stops;
  stops.insert(stops.begin() + best.position, stop);
  refresh(best.tour);
}

Tour& Annealer::change(int tour) {
  const auto is_saved = [&](const auto& saved) { return saved.first == tour; };
  if (std::none_of(undo_.begin(), undo_.end(), is_saved)) {
    undo_.emplace_back(tour, tours_[tour].stops);
  }
  return tours_[tour];
}

void Annealer::refresh(int tour) {
  tours_[tour].measure(region_, demand_);
  for (int stop : tours_[tour].stops) tour_of_[stop] = tour;
  steps_ += tours_[tour].count() + 10;
}

// The largest vehicle on the heaviest route is a best assignment.
void Annealer::assign_vehicles() {
  std::vector<std::pair<double, int>> heaviest;
  for (const Tour& tour : tours_) heaviest.emplace_back(-tour.on_time, heaviest.size());
  if (region_.capacities.front() > region_.capacities.back()) {
    std::sort(heaviest.begin(), heaviest.end());
  }
  for (std::size_t rank = 0; rank < tours_.size(); ++rank) {
    tours_[heaviest[rank].second].capacity = region_.capacities[rank];
  }
  steps_ += 2.0 * static_cast<double>(tours_.size());
}

double Annealer::cost(double arrival_weight) const {
  double lost = 0, cost = 0;
  for (const Tour& tour : tours_) {
    lost += tour.lost();
    cost += arrival_weight * tour.waiting + (tour.count() ? region_.fixed_cost : 0) +
            schedule_.overtime_cost * std::max(0.0, tour.length - region_.max_length);
  }
  return cost + std::max(lost, shortfall_);
}

void Annealer::keep_if_best() {
  const auto is_too_long = [&](const Tour& tour) { return tour.length > region_.max_length; };
  const double now = cost(region_.arrival_weight);
  if (now >= best_cost_ || std::any_of(tours_.begin(), tours_.end(), is_too_long)) return;
  best_cost_ = now;
  has_news_ = true;
  best_.clear();
  for (const Tour& tour : tours_) {
    if (tour.count()) best_.push_back(tour.stops);
  }
}

}  // namespace routeproof::relief
