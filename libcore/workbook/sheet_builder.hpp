#pragma once

#include "workbook/workbook.hpp"
#include "workbook/zip.hpp"

// What the readers of the two kinds of workbook share.

namespace shopwire {

/// Collects the sheets. A few bytes of a workbook can stand for millions of cells, so it counts what they grow to.
class SheetBuilder {
 public:
  explicit SheetBuilder(std::size_t limit) : limit_(limit), room_(limit) {}

  void begin_sheet(std::string name, bool hidden);
  /// Sets `count` cells of the open row, from that column. The first column is 0.
  void set(std::int64_t column, std::string text, std::int64_t count = 1);
  /// Ends the open row, which stands `count` times.
  void end_row(std::int64_t number, std::int64_t count = 1);
  std::vector<Sheet> take() { return std::move(sheets_); }

 private:
  void spend(std::size_t bytes, std::int64_t times);

  std::size_t limit_;
  std::size_t room_;
  std::vector<Sheet> sheets_;
  Strings row_;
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

void read_xlsx(const ZipArchive& archive, std::string_view workbook_xml, SheetBuilder& sheets);
void read_ods(std::string_view content_xml, SheetBuilder& sheets);

}  // namespace shopwire
