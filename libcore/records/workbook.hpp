#pragma once

#include "base/text.hpp"

// Reading .xlsx and .ods. Only a program that calls read_workbook() needs zlib.

namespace shopwire {

/// Its cells are text. A number has a decimal point and no groups, and a date is written as 2026-12-20.
struct Sheet {
  struct Row {
    int number = 0;
    Strings cells;
  };

  std::string name;
  bool hidden = false;
  std::vector<Row> rows{};  ///< Only those that have something.
};

/// Anything that is no such workbook, or that unpacks to more than `limit`, is a usage error.
std::vector<Sheet> read_workbook(std::string_view bytes, std::size_t limit);

}  // namespace shopwire
