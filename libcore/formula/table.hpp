#pragma once

#include "base/text.hpp"

namespace shopwire::formula {

struct TableField {
  std::string name;
  std::size_t length = 0;
  char fill = ' ';
  char lowest = ' ';
  char highest = 'z';
  bool left_aligned = false;
};

/// A table in a terminal, as the commands R and F define it.
struct Table {
  std::string name;
  int number = 0;
  std::vector<TableField> fields;

  /// `fields` is a list such as "CODE:13:digits:zero,NAME:20:left".
  static Table require(std::string_view name, int number, std::string_view fields);

  /// R, and then F for each field.
  Strings commands(std::size_t records) const;
  /// A usage error unless the record's fields fit.
  void check(const Strings& values) const;
};

}  // namespace shopwire::formula
