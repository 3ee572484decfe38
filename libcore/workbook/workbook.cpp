#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"
#include "workbook/sheet_builder.hpp"

namespace shopwire {
namespace {

constexpr std::size_t digits_kept = 15;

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

std::string_view kind_of_archive(const ZipArchive& archive) {
  if (archive.has("xl/workbook.bin")) return "a binary workbook (.xlsb)";
  if (archive.has("Index/Document.iwa")) return "a document of Apple Numbers";
  if (archive.has("word/document.xml")) return "a Word document";
  return archive.has("content.xml") ? "an OpenDocument text or drawing" : "an archive";
}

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

std::vector<Sheet> read_workbook(std::string_view bytes, std::size_t limit) {
  const ZipArchive archive(bytes, limit);
  SheetBuilder sheets(limit);
  if (read_xlsx(archive, sheets)) return sheets.take();
  if (archive.unpack("META-INF/manifest.xml").value_or("").find("encryption-data") != std::string::npos) {
    fail(Exit::usage, "the workbook has a password", "Save it without one");
  } else if (archive.unpack("mimetype").value_or("").find("spreadsheet") != std::string::npos) {
    read_ods(archive, sheets);
  } else {
    fail(Exit::usage, strf("this is {}, and no .xlsx or .ods workbook", kind_of_archive(archive)),
         "Save the table as .xlsx, .ods or CSV");
  }
  return sheets.take();
}

}  // namespace shopwire
