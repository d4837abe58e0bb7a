// A set of small numbers, whose size is known only at run time.
#pragma once

#include <bit>
#include <cstdint>
#include <vector>

namespace routeproof {

class Bits {
 public:
  Bits() = default;
  explicit Bits(int size, const std::vector<int>& members = {}) : words_((size + 63) / 64) {
    for (int member : members) flip(member);
  }

  bool contains(int member) const { return words_[member / 64] >> (member % 64) & 1; }
  void flip(int member) { words_[member / 64] ^= std::uint64_t{1} << (member % 64); }

  void operator^=(const Bits& other) {
    for (std::size_t word = 0; word < words_.size(); ++word) words_[word] ^= other.words_[word];
  }

  bool meets(const Bits& other) const {
    for (std::size_t word = 0; word < words_.size(); ++word) {
      if (words_[word] & other.words_[word]) return true;
    }
    return false;
  }

  int shared_with(const Bits& other) const {
    int count = 0;
    for (std::size_t word = 0; word < words_.size(); ++word) {
      count += std::popcount(words_[word] & other.words_[word]);
    }
    return count;
  }

  // Calls `visit` on each member, least first, until it returns false.
  template <typename Visit>
  void each(Visit visit) const {
    for (std::size_t word = 0; word < words_.size(); ++word) {
      for (std::uint64_t rest = words_[word]; rest; rest &= rest - 1) {
        if (!visit(static_cast<int>(64 * word) + std::countr_zero(rest))) return;
      }
    }
  }

 private:
  std::vector<std::uint64_t> words_;
};

}  // namespace routeproof
