#include <algorithm>
#include <utility>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/format.hpp"
#include "workbook/sheet_builder.hpp"

namespace shopwire {
namespace {

constexpr std::int64_t most_columns = 16'384;
constexpr std::int64_t most_rows = 16'777'216;
constexpr std::size_t digits_kept = 15;
/// What a cell counts for beside its text. It bounds the memory that empty cells take.
constexpr std::size_t cell_cost = 8;

/// A number that is not negative, as its digits and the place of its decimal point among them.
struct Digits {
  std::string digits;
  std::size_t point = 0;

  static std::optional<Digits> parse(std::string_view text) {
    constexpr std::int64_t largest_exponent = 40;
    const std::size_t e = std::min(text.find_first_of("eE"), text.size());
    const auto exponent =
        e == text.size() ? 0 : parse_integer(text.substr(text.substr(e + 1).starts_with('+') ? e + 2 : e + 1));
    const std::size_t point = std::min(text.find('.'), e);
    Digits number{std::string(text.substr(0, point)).append(point < e ? text.substr(point + 1, e - point - 1) : ""),
                  point};
    if (!exponent || *exponent > largest_exponent || *exponent < -largest_exponent || !all_digits(number.digits))
      return {};
    number.shift(*exponent);
    return number;
  }

  void shift(std::int64_t places) {
    // The zero in front takes the carry when the number is rounded.
    digits.insert(0, 1 + static_cast<std::size_t>(std::max<std::int64_t>(-places, 0)), '0');
    point += 1 + static_cast<std::size_t>(std::max<std::int64_t>(places, 0));
    digits.resize(std::max(digits.size(), point), '0');
  }

  void round_to(std::size_t length) {
    if (length >= digits.size()) return;
    bool carry = digits[length] >= '5';
    digits.resize(length);
    for (std::size_t at = length; carry && at-- > 0;) {
      carry = digits[at] == '9';
      digits[at] = carry ? '0' : static_cast<char>(digits[at] + 1);
    }
  }
};

}  // namespace

std::string number_text(std::string_view stored, const NumberFormat& format) {
  const bool negative = stored.starts_with('-');
  auto number = Digits::parse(stored.substr(negative ? 1 : 0));
  if (!number) return std::string(stored);
  if (format.percent) number->shift(2);
  const std::size_t first = std::min(number->digits.find_first_not_of('0'), number->digits.size());
  // A code with more digits than a spreadsheet keeps has lost its last ones, and must not pass for whole.
  if (number->point > first + digits_kept)
    return strf("{}.{}E+{}", number->digits[first], number->digits.substr(first + 1, 2), number->point - first - 1);
  number->round_to(first + digits_kept);
  constexpr std::size_t cents = 2;
  if (format.decimals >= cents) number->round_to(number->point + format.decimals);
  std::string whole = number->digits.substr(0, number->point);
  std::string fraction = number->digits.substr(number->point);
  whole.erase(0, whole.find_first_not_of('0'));
  whole.insert(0, std::max({format.whole_digits, whole.size(), std::size_t{1}}) - whole.size(), '0');
  fraction.resize(std::max(fraction.find_last_not_of('0') + 1, format.decimals >= cents ? cents : 0), '0');
  return (negative ? "-" : "") + whole + (fraction.empty() ? "" : "." + fraction) + (format.percent ? "%" : "");
}

void SheetBuilder::spend(std::size_t bytes, std::int64_t times) {
  if (bytes > 0 && static_cast<std::uint64_t>(times) > room_ / bytes)
    fail(Exit::usage, strf("the workbook's cells hold more than the limit of {} bytes", limit_),
         "Save the table as CSV, or in a workbook of its own");
  room_ -= bytes * static_cast<std::size_t>(times);
}

void SheetBuilder::begin_sheet(std::string name, bool hidden) {
  spend(name.size() + sizeof(Sheet), 1);
  sheets_.push_back({std::move(name), hidden});
}

void SheetBuilder::set(std::int64_t column, std::string text, std::int64_t count) {
  if (trim(text).empty()) return;
  if (column < 0 || count < 1 || column + count > most_columns)
    fail(Exit::usage, "the workbook is damaged: a cell lies outside its sheet");
  // This also mends what is not UTF-8, and joins accents to their letters.
  if (!is_ascii(text) || text.find('\r') != std::string::npos)
    text = decode_file(' ' + to_utf8(code_points(text))).substr(1);
  const auto end = static_cast<std::size_t>(column + count);
  spend(text.size(), count);
  spend(cell_cost, static_cast<std::int64_t>(end - std::min(end, row_.size())));
  row_.resize(std::max(row_.size(), end));
  std::fill_n(row_.begin() + static_cast<std::ptrdiff_t>(column), count, text);
}

void SheetBuilder::end_row(std::int64_t number, std::int64_t count) {
  if (row_.empty()) return;
  if (number < 1 || count < 1 || number + count > most_rows)
    fail(Exit::usage, "the workbook is damaged: a row lies outside its sheet");
  std::size_t size = sizeof(Sheet::Row);
  for (const std::string& cell : row_) size += cell_cost + cell.size();
  spend(size, count - 1);
  for (; count > 1; --count) sheets_.back().rows.push_back({static_cast<int>(number++), row_});
  sheets_.back().rows.push_back({static_cast<int>(number), std::exchange(row_, {})});
}

std::vector<Sheet> read_workbook(std::string_view bytes, std::size_t limit) {
  const ZipArchive archive(bytes, limit);
  SheetBuilder sheets(limit);
  if (const auto workbook = archive.unpack("xl/workbook.xml")) {
    read_xlsx(archive, *workbook, sheets);
  } else if (archive.unpack("META-INF/manifest.xml").value_or("").find("encryption-data") != std::string::npos) {
    fail(Exit::usage, "the workbook has a password", "Save it without one");
  } else if (archive.unpack("mimetype").value_or("").find("spreadsheet") != std::string::npos) {
    read_ods(archive.unpack("content.xml").value_or(""), sheets);
  } else {
    fail(Exit::usage, "this is an archive, but no .xlsx or .ods workbook", "Save the table as .xlsx, .ods or CSV");
  }
  return sheets.take();
}

}  // namespace shopwire
