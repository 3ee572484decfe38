#pragma once

#include <functional>

#include "base/text.hpp"

namespace shopwire {

/// Gathers what is wrong with a file, so that one run can name every bad column. Of each it shows the first few faults.
class FaultList {
 public:
  explicit FaultList(std::function<std::string(int line)> place) : place_(std::move(place)) {}

  void add(std::string_view subject, std::string cause, const std::string& advice);
  /// Adds the Error that `work` throws, if any.
  void guard(std::string_view subject, int line, const std::function<void()>& work);
  bool has(std::string_view subject) const;
  bool empty() const { return groups_.empty(); }
  /// How many faults that subject has.
  std::size_t count(std::string_view subject) const;
  /// A usage error with the faults and each advice.
  void fail_if_any() const;

 private:
  struct Group {
    std::string subject;
    Strings causes{};
    std::size_t count = 0;
  };

  std::function<std::string(int)> place_;
  std::vector<Group> groups_;
  Strings advice_;
};

}  // namespace shopwire
