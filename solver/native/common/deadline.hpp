// When a kernel must give up: at the time limit, or once another thread raises the stop flag.
#pragma once

#include <chrono>
#include <cstdint>

namespace routeproof {

class Deadline {
 public:
  Deadline(double seconds, const volatile std::uint8_t* stop_flag)
      : start_(Clock::now()), seconds_(seconds), stop_flag_(stop_flag) {}

  bool expired() const {
    return *stop_flag_ != 0 ||
           std::chrono::duration<double>(Clock::now() - start_).count() >= seconds_;
  }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_;
  double seconds_;
  const volatile std::uint8_t* stop_flag_;
};

}  // namespace routeproof
