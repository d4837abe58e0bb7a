#include "packer.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>

namespace routeproof::chance {
namespace {

// Single precision is twice as fast. Its error over kLongestSearch terms stays below this extra
// room, so whatever the rule allows is allowed here.
constexpr float kRoom = 1 + 1e-5f;

constexpr std::size_t kMostRemembered = 100'000;
constexpr int kStepsPerPlacement = 40;

}  // namespace

Packer::Packer(Model model, std::span<const double> rows, int width, int allowed)
    : model_(model), width_(width), allowed_(allowed) {
  // A customer that fills a million vehicles is as bad as any larger one.
  for (double value : rows) rows_.push_back(static_cast<float>(std::min(value, 1e6)));
  for (std::size_t start = 0; start < rows.size(); start += width) {
    const auto own = rows.subspan(start, width);
    bulk_.push_back(std::accumulate(own.begin(), own.end(), 0.0));
  }
}

bool Packer::may_hold(std::span<const int> stops) const {
  if (stops.size() > kLongestSearch) return needed_for_total({stops.begin(), stops.end()}) == 1;
  std::vector<float> tally(width_);
  for (int stop : stops)
    std::ranges::transform(tally, std::span(row(stop), width_), tally.begin(), std::plus());
  return may_hold(tally.data());
}

int Packer::vehicles_needed(Stops stops, int at_least, std::int64_t placements, Effort& effort) {
  const std::scoped_lock lock(in_use_);
  std::ranges::sort(stops);
  Known& known = known_about(stops, effort);
  int vehicles = std::max(known.needed, at_least - 1);
  for (; vehicles < known.enough && stops.size() <= kLongestSearch; ++vehicles) {
    if (vehicles == known.gave_up_at && placements <= known.gave_up_after) break;
    const Answer answer = share_out(stops, vehicles, placements, effort);
    if (answer == Answer::kUnknown) {
      known.gave_up_at = vehicles;
      known.gave_up_after = placements;
      break;
    }
    if (answer == Answer::kFits) known.enough = vehicles;
    if (answer == Answer::kTooFew) known.needed = vehicles + 1;
  }
  return known.needed;
}

Packer::Known& Packer::known_about(const Stops& stops, Effort& effort) {
  effort.add(50 * stops.size());
  if (const auto found = known_.find(stops); found != known_.end()) return found->second;
  if (known_.size() >= kMostRemembered) known_.clear();
  effort.add(stops.size() * width_);
  return known_[stops] = {needed_for_total(stops), static_cast<int>(stops.size())};
}

int Packer::needed_for_total(const Stops& stops) const {
  std::vector<double> sums(width_);
  for (int stop : stops) {
    for (int s = 0; s < width_; ++s) sums[s] += row(stop)[s];
  }
  const std::vector<float> total(sums.begin(), sums.end());
  int vehicles = 1;
  while (vehicles < size() && overflows(total.data(), vehicles) >
                                  (model_ == Model::kScenarios ? vehicles : 1) * allowed_) {
    ++vehicles;
  }
  return vehicles;
}

int Packer::overflows(const float* tally, int vehicles) const {
  const float room = vehicles * kRoom;
  if (model_ == Model::kNormal) return tally[0] + std::sqrt(tally[1]) > room;
  int count = 0;
  for (int s = 0; s < width_; ++s) count += tally[s] > room;
  return count;
}

Packer::Answer Packer::share_out(const Stops& stops, int vehicles, std::int64_t placements,
                                 Effort& effort) {
  order_ = stops;
  std::ranges::stable_sort(order_, [&](int a, int b) { return bulk_[a] > bulk_[b]; });
  tallies_.resize(stops.size() * width_);
  peaks_.resize((stops.size() + 1) * width_);
  if (model_ == Model::kJoint) {
    // Some vehicle carries at least an even share of each scenario.
    std::fill_n(peaks_.begin(), width_, 0.0f);
    for (int stop : stops) {
      for (int s = 0; s < width_; ++s) peaks_[s] += row(stop)[s] / vehicles;
    }
  }
  vehicles_.assign(vehicles, row(0));
  placements_left_ = placements;
  const Answer answer = place(0, 0);
  effort.add((placements - placements_left_) * (width_ + kStepsPerPlacement));
  return answer;
}

// Vehicles are alike, so a customer tries those in use and one empty one.
Packer::Answer Packer::place(std::size_t depth, int in_use) {
  if (depth == order_.size()) return Answer::kFits;
  const int choices = std::min<int>(in_use + 1, vehicles_.size());
  for (int vehicle = 0; vehicle < choices; ++vehicle) {
    if (--placements_left_ < 0) return Answer::kUnknown;
    const float* before = vehicles_[vehicle];
    if (!holds(depth, before, row(order_[depth]))) continue;
    vehicles_[vehicle] = &tallies_[depth * width_];
    const Answer answer = place(depth + 1, std::max(in_use, vehicle + 1));
    vehicles_[vehicle] = before;
    if (answer != Answer::kTooFew) return answer;
  }
  return Answer::kTooFew;
}

bool Packer::holds(std::size_t depth, const float* tally, const float* added) {
  const int width = width_;
  float* sum = &tallies_[depth * width];
  for (int s = 0; s < width; ++s) sum[s] = tally[s] + added[s];
  if (model_ != Model::kJoint) return overflows(sum, 1) <= allowed_;
  const float* earlier = &peaks_[depth * width];
  float* peak = &peaks_[(depth + 1) * width];
  for (int s = 0; s < width; ++s) peak[s] = std::max(earlier[s], sum[s]);
  return overflows(peak, 1) <= allowed_;
}

}  // namespace routeproof::chance
