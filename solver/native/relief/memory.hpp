// Which earlier visits a route remembers, and so cannot repeat. To forget is always a relaxation.
#pragma once

#include <algorithm>
#include <vector>

namespace routeproof::relief {

struct Memory {
  // A visit is forgotten at a stop that does not recall it, as in the ng-routes of Baldacci,
  // Mingozzi and Roberti.
  std::vector<std::vector<int>> recalls;
  // It is also forgotten once it is too late for another visit to pay, unless it is lasting.
  std::vector<char> is_lasting;

  void forbid_revisits(const std::vector<int>& stops) {
    for (auto first = stops.begin(); first != stops.end(); ++first) {
      const auto again = std::find(first + 1, stops.end(), *first);
      if (again == stops.end()) continue;
      bool was_recalled = true;
      for (auto between = first + 1; between != again; ++between) {
        if (std::ranges::count(recalls[*between], *first)) continue;
        recalls[*between].push_back(*first);
        was_recalled = false;
        has_grown[*first] = true;
      }
      if (was_recalled && !has_grown[*first]) is_lasting[*first] = true;
    }
  }

  std::vector<char> has_grown;  // Since the labelling last ran.
};

}  // namespace routeproof::relief
