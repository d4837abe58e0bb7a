// Ruin and recreate under simulated annealing: strings of stops are taken out of nearby routes and
// put back greedily, after Christiaens and Vanden Berghe.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "local_search/random.hpp"
#include "tour.hpp"

namespace routeproof::relief {

using Routes = std::vector<std::vector<int>>;

struct Schedule {
  double hot;
  double cold;
  double steps;
  double overtime_cost;
  // Unmet demand is flat between its jumps, so arrivals weigh at least this much times the heat.
  double guidance;
};

class Annealer {
 public:
  // `start` may leave customers out or repeat them.
  Annealer(const Region& region, std::vector<double> demand, const Routes& start, Schedule schedule,
           std::uint64_t seed);

  // Returns the steps taken since the last call.
  double advance(double steps);
  bool finished() const { return steps_ >= schedule_.steps; }
  // The best plan within the rules, if it is new or the run has finished. Else no routes.
  Routes news() { return std::exchange(has_news_, false) || finished() ? best_ : Routes(); }

 private:
  struct Place {
    double cost = kInfinity;
    int tour = 0;
    int position = 0;
  };

  void step();
  void ruin();
  void swap_tails();
  void recreate();
  void insert(int stop, bool needs_empty_tour, double floor);
  Tour& change(int tour);
  void refresh(int tour);
  void assign_vehicles();
  double cost(double arrival_weight) const;
  void keep_if_best();

  const Region& region_;
  const std::vector<double> demand_;
  const Schedule schedule_;
  local_search::Random random_;
  double shortfall_;  // Demand less supply: so much is unmet whatever the routes.
  std::vector<Tour> tours_;
  std::vector<int> tour_of_;
  std::vector<int> removed_;
  std::vector<std::pair<int, std::vector<int>>> undo_;
  double arrival_weight_;
  Routes best_;
  double best_cost_ = kInfinity;
  bool has_news_ = false;
  double steps_ = 0;
  double reported_steps_ = 0;
};

}  // namespace routeproof::relief
