#pragma once

#include <functional>

#include "base/files.hpp"
#include "records/output.hpp"

// Input whose columns have names: CSV with a header, or JSON Lines.

namespace shopwire {

/// The format of an input file: the one its name implies, or else the one its first lines suggest.
Format guess_format(const TextFile& file);

/// A column's name reduced to its unaccented lower-case letters and digits, so that "Nº PLU" can be looked up.
std::string column_key(std::string_view name);

struct TableVisitor {
  /// Whether these could be the names of the columns. Lines above the first that could are titles.
  std::function<bool(const Strings& names)> is_header;
  /// Called before the first row, and again when a JSON object has other members than the last.
  std::function<void(const Strings& names)> header;
  std::function<void(const Strings& cells, int line)> row;
  /// What is_header() looks for, in words.
  std::string wanted;
};

/// Visits the rows that are not empty. An Error from the visitor gains the file's name and the line's number.
void read_table(const TextFile& file, Format format, const TableVisitor& visitor);

}  // namespace shopwire
