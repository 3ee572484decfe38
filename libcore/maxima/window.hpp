#pragma once

#include <algorithm>

namespace shopwire::maxima {

/// How many requests may be in flight to one scale. It is halved at each loss, and grows again by one at a time. A
/// scale with little room loses requests whenever it grows, so each such try makes the next one wait twice as long.
class Window {
 public:
  explicit Window(int most) : most_(static_cast<std::size_t>(most)), size_(most_) {}

  std::size_t size() const { return size_; }
  void close() { size_ = 1; }

  void lost() {
    if (just_grown_) answers_to_grow_ = std::min(2 * answers_to_grow_, most_answers_to_grow);
    size_ = std::max<std::size_t>(1, size_ / 2);
    answers_ = 0;
    just_grown_ = false;
  }

  void answered() {
    if (++answers_ == fewest_answers_to_grow && just_grown_) {
      just_grown_ = false;
      answers_to_grow_ = fewest_answers_to_grow;
    }
    if (answers_ < answers_to_grow_) return;
    just_grown_ = size_ < most_;
    size_ = std::min(size_ + 1, most_);
    answers_ = 0;
  }

 private:
  static constexpr int fewest_answers_to_grow = 16;
  static constexpr int most_answers_to_grow = 4096;
  std::size_t most_;
  std::size_t size_;
  int answers_ = 0;
  int answers_to_grow_ = fewest_answers_to_grow;
  bool just_grown_ = false;
};

}  // namespace shopwire::maxima
