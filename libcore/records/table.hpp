#pragma once

#include <functional>

#include "base/garbled.hpp"
#include "records/output.hpp"
#include "workbook/workbook.hpp"

// Input in rows and columns: CSV, JSON Lines, or a workbook.

namespace shopwire {

/// The format of an input file: the one its name implies, or else the one its first lines suggest.
Format guess_format(const TextFile& file);

/// A column's name reduced to its unaccented lower-case letters and digits, so that "Nº PLU" can be looked up.
std::string column_key(std::string_view name);

/// A user's file of records, read but not yet taken apart.
struct TableFile {
  TextFile text;  ///< Of a workbook, only the name.
  Format format = Format::csv;
  std::optional<std::vector<Sheet>> sheets{};  ///< Those of a workbook that may hold the table.
  std::optional<char> separator{};             ///< If the user has said which it is.
  /// The encodings that suit the text better than the one that was asked for, if TableInput::defers_encoding is set.
  /// `text` has then been read in the first.
  std::vector<Garbling> other_encodings{};

  /// "prices.csv, line 7", or "prices.xlsx, row 7".
  std::string place(int line) const;
};

/// What a row's texts do not show.
struct RowDetails {
  std::size_t cells = 0;  ///< How many the line has. It is 0 where each cell has its place, as in a workbook.
  bool hidden = false;
  std::vector<bool> is_number{};  ///< Which cells are stored as numbers, so that a point can only be the decimal one.
};

struct TableVisitor {
  /// Whether these could be the names of the columns. Lines above the first that could are titles.
  std::function<bool(const Strings& names)> is_header;
  /// Called before the first row, and again when a JSON object has other members than the last.
  std::function<void(const Strings& names)> header;
  std::function<void(const Strings& cells, int line)> row;
  /// What is_header() looks for, in words.
  std::string wanted;
  /// If the table has no header, all its rows are visited, with the cells that each has, and header() is not called.
  bool header_is_optional = false;
  /// If set, it is called just before row().
  std::function<void(RowDetails)> details{};
  /// If set, it gets a row that does not fit the table, and the reading goes on.
  std::function<void(const Error&, int line)> bad_row{};
};

struct TableShape {
  std::optional<char> separator;  ///< Of CSV.
  std::string sheet{};            ///< Of a workbook that has several.
  std::string titles{};           ///< What stands above the header.
  Strings other_sheets{};         ///< Those that have such a table too.
  std::string active_sheet{};     ///< The one at which the workbook opens.
  std::vector<bool> hidden_columns{};
};

/// Takes a table a line at a time, so that its file may have any size, or be several files joined together.
class TableLines {
 public:
  explicit TableLines(const TableVisitor& visitor) : visitor_(visitor) {}

  void take_json(std::string_view line, int number);
  /// A row comes with as many cells as it has. Returns false if too many lines have gone by without a header.
  bool take_csv(std::string_view line, int number);
  /// Nothing until the header of a CSV file has come.
  std::optional<char> separator() const { return separator_; }

 private:
  void take_names(Strings names, std::optional<char> separator);

  const TableVisitor& visitor_;
  Strings names_;
  std::optional<char> separator_;
  int titles_ = 0;
};

/// Visits the rows that are not empty. An Error from the visitor gains the file's name and the line's number.
/// Of a workbook, it takes the first sheet that has the header.
TableShape read_table(const TableFile& file, const TableVisitor& visitor);
[[deprecated("pass a TableFile")]] inline void read_table(const TextFile& file, Format format, const TableVisitor& to) {
  read_table({file, format}, to);
}

}  // namespace shopwire
