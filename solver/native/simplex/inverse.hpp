// The inverse of a basis, held in full. A route master has a few hundred rows and a basis that
// fills in, where sweeping a square of numbers is faster than keeping sparse factors.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

// Every version does the same sums in the same order.
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define ROUTEPROOF_WIDE __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define ROUTEPROOF_WIDE
#endif

namespace routeproof {

using Numbers = std::vector<double>;

struct Column {
  std::vector<std::uint16_t> rows;
  Numbers values;
};

inline constexpr std::size_t kWidth = 8;

ROUTEPROOF_WIDE inline void add_multiple(double* __restrict sum, const double* __restrict line,
                                         double factor, std::size_t length) {
  for (std::size_t at = 0; at < length; at += kWidth) {
    for (std::size_t lane = 0; lane < kWidth; ++lane) sum[at + lane] += factor * line[at + lane];
  }
}

ROUTEPROOF_WIDE inline void add_squares(double* __restrict sum, const double* __restrict line,
                                        std::size_t length) {
  for (std::size_t at = 0; at < length; ++at) sum[at] += line[at] * line[at];
}

ROUTEPROOF_WIDE inline double dot(const double* one, const double* other, std::size_t length) {
  double sums[kWidth] = {};
  for (std::size_t at = 0; at < length; at += kWidth) {
#pragma GCC unroll 1
    for (std::size_t lane = 0; lane < kWidth; ++lane) {
      sums[lane] += one[at + lane] * other[at + lane];
    }
  }
  return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
}

// A line for each row of the program, with an entry for each place in the basis. Vectors by place
// are padded with zeros to `length`.
class Inverse {
 public:
  // That of the basis of all slacks, whose columns are minus the unit vectors.
  void reset(std::size_t size) {
    size_ = size;
    length_ = (size + kWidth - 1) / kWidth * kWidth;
    entries_.assign(size * length_ + kWidth, 0);
    for (std::size_t row = 0; row < size; ++row) line(row)[row] = -1;
  }

  std::size_t length() const { return length_; }
  double at(std::size_t row, std::size_t place) const { return line(row)[place]; }

  // The column in terms of the basis.
  void express(const Column& column, Numbers& by_place) {
    by_place.assign(length_, 0);
    for (std::size_t at = 0; at < column.rows.size(); ++at) {
      add_line(by_place, column.rows[at], column.values[at]);
    }
  }

  void add_line(Numbers& by_place, std::size_t row, double factor) {
    add_multiple(by_place.data(), line(row), factor, length_);
    swept += length_;
  }

  double times_line(const Numbers& by_place, std::size_t row) {
    swept += length_;
    return dot(by_place.data(), line(row), length_);
  }

  // Puts the column that `express` gave as `entering` at a place.
  // `before(row)` may read each line as it was, while it is in the cache.
  template <class Reader>
  void replace(std::size_t place, const Numbers& entering, Reader before) {
    for (std::size_t row = 0; row < size_; ++row) {
      before(row);
      double* entries = line(row);
      if (std::abs(entries[place]) < kNoise) {
        entries[place] = 0;
        continue;
      }
      const double factor = entries[place] / entering[place];
      add_multiple(entries, entering.data(), -factor, length_);
      entries[place] = factor;
      swept += length_;
    }
  }

  // By place: the squared length of the inverse's row.
  void norms(Numbers& by_place) {
    by_place.assign(length_, 0);
    for (std::size_t row = 0; row < size_; ++row) add_squares(by_place.data(), line(row), length_);
    swept += size_ * length_;
  }

  // Copies the entries, since lines start at an address of their own in each.
  void copy_from(const Inverse& other) {
    size_ = other.size_, length_ = other.length_;
    entries_.resize(other.entries_.size());
    std::copy_n(other.line(0), size_ * length_, line(0));
    swept += size_ * length_;
  }

  Inverse() = default;
  Inverse(const Inverse& other) { copy_from(other); }
  Inverse& operator=(const Inverse&) = delete;

  double swept = 0;  // Entries so far.

 private:
  static constexpr double kNoise = 1e-13;

  // Lines start on a cache line.
  const double* line(std::size_t row) const {
    const auto address = reinterpret_cast<std::uintptr_t>(entries_.data()) / sizeof(double);
    return entries_.data() + (kWidth - address % kWidth) % kWidth + row * length_;
  }
  double* line(std::size_t row) { return const_cast<double*>(std::as_const(*this).line(row)); }

  std::size_t size_ = 0, length_ = 0;
  Numbers entries_ = Numbers(kWidth);
};

}  // namespace routeproof
