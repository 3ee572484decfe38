#pragma once

#include "base/files.hpp"

namespace shopwire {

/// An output's name as the user gave it, in which {date} stands for the day.
class OutputName {
 public:
  explicit OutputName(Path name) : name_(std::move(name)) {}

  /// The file for that time.
  Path at(WallTime time) const;
  /// As at(), and creates the folders that have {date} in their names.
  Path prepare(WallTime time) const;
  /// A name that is the same on every day, in a folder that is too. Hidden companions are named after it.
  Path anchor() const;
  /// The same with "undated" in place of {date}, for a file that users see.
  Path undated() const;
  bool is_dated() const;

 private:
  Path name_;
};

}  // namespace shopwire
