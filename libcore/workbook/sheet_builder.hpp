#pragma once

#include "workbook/workbook.hpp"
#include "workbook/zip.hpp"

// What the readers of the two kinds of workbook share.

namespace shopwire {

struct Cell {
  std::string text;
  bool is_number = false;
};

/// The cell whose type is an error, and which shows that text.
Cell error_cell(std::string_view text);

/// Both ends are included. The first column is 0, and the first row is 1.
struct CellRange {
  std::int64_t first_column = 0;
  std::int64_t last_column = 0;
  std::int64_t first_row = 0;
  std::int64_t last_row = 0;
};

/// Collects the sheets. A few bytes of a workbook can stand for millions of cells, so it counts what they grow to.
class SheetBuilder {
 public:
  explicit SheetBuilder(std::size_t limit) : limit_(limit), room_(limit) {}

  void begin_sheet(std::string name, bool hidden, bool active);
  void hide_columns(std::int64_t first, std::int64_t count);
  /// Sets `count` cells of the open row, from that column. The first column is 0.
  void set(std::int64_t column, Cell cell, std::int64_t count = 1);
  /// Ends the open row, which stands `count` times.
  void end_row(std::int64_t number, bool hidden, std::int64_t count = 1);
  /// It takes effect at the end of the sheet.
  void merge(const CellRange& range);
  void end_sheet();
  std::vector<Sheet> take() { return std::move(sheets_); }

 private:
  void spend(std::size_t bytes, std::int64_t times);
  void put(Sheet::Row& row, std::size_t column, const Cell& cell, std::size_t count);
  void spread(const CellRange& range);

  std::size_t limit_;
  std::size_t room_;
  std::vector<Sheet> sheets_;
  Sheet::Row row_;
  std::vector<CellRange> merged_;
};

/// As far as a cell's format says what the person who looks at it takes its number to be.
struct NumberFormat {
  std::size_t decimals = 0;
  std::size_t whole_digits = 0;  ///< Leading zeros fill the number up to this.
  bool percent = false;
};

/// A stored number in plain decimals, to the 15 digits that a spreadsheet keeps. A format with two or more decimals
/// rounds it as the spreadsheet does. One with fewer only hides the cents, and does not.
std::string number_text(std::string_view stored, const NumberFormat& format);

/// Returns false if the archive is no .xlsx workbook.
bool read_xlsx(const ZipArchive& archive, SheetBuilder& sheets);
void read_ods(const ZipArchive& archive, SheetBuilder& sheets);

}  // namespace shopwire
