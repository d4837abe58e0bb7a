// Threads that share out a loop. They spin between loops, so a team lives for one kernel call.
#pragma once

#include <atomic>
#include <cstddef>
#include <exception>
#include <functional>
#include <thread>
#include <vector>

namespace routeproof {

class Team {
 public:
  // The calling thread is member 0.
  explicit Team(int size) {
    helpers_.reserve(size);
    try {
      for (int member = 1; member < size; ++member) {
        helpers_.emplace_back(
            [this, member] { spin_until([&] { return take_items(member), is_over_.load(); }); });
      }
    } catch (const std::exception&) {
      // The system has no thread to spare. Fewer members do the same work.
    }
  }

  ~Team() {
    is_over_ = true;
    for (std::thread& helper : helpers_) helper.join();
  }

  int size() const { return 1 + int(helpers_.size()); }

  // Calls work(item, member) for every item, or throws what one of the calls threw.
  template <typename Work>
  void share(std::size_t count, Work work) {
    if (helpers_.empty() || count < 2) {
      for (std::size_t item = 0; item < count; ++item) work(item, 0);
      return;
    }
    work_ = std::ref(work);
    count_ = std::ptrdiff_t(count);
    done_ = 0;
    left_ = count_;
    take_items(0);
    // Only for items in hand, so a helper that the system keeps waiting holds nobody up.
    spin_until([&] { return done_ == count_; });
    if (has_failed_.exchange(false)) std::rethrow_exception(failure_);
  }

 private:
  template <typename Condition>
  static void spin_until(Condition is_met) {
    for (unsigned spins = 1; !is_met(); ++spins) {
      if (spins % 4096 == 0) std::this_thread::yield();
    }
  }

  void take_items(int member) {
    std::ptrdiff_t taken = 0;
    for (std::ptrdiff_t left; left_ > 0 && (left = left_--) > 0; ++taken) {
      try {
        if (!has_failed_) work_(count_ - left, member);
      } catch (...) {
        if (!has_failed_.exchange(true)) failure_ = std::current_exception();
      }
    }
    if (taken) done_ += taken;
  }

  alignas(64) std::atomic<std::ptrdiff_t> left_ = 0;
  alignas(64) std::atomic<std::ptrdiff_t> done_ = 0;
  alignas(64) std::atomic<bool> has_failed_ = false;
  std::atomic<bool> is_over_ = false;
  std::ptrdiff_t count_ = 0;
  std::function<void(std::size_t, int)> work_;
  std::exception_ptr failure_;
  std::vector<std::thread> helpers_;
};

}  // namespace routeproof
