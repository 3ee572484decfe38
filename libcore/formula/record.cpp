#include "formula/record.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "records/csv.hpp"
#include "records/json.hpp"

namespace shopwire::formula {
namespace {

/// Sums the digits from the right, with `weigh` applied to every second one.
bool sums_to_ten(std::string_view code, int (*weigh)(int)) {
  int sum = 0;
  for (std::size_t i = 0; i < code.size(); ++i) {
    const int digit = code[code.size() - 1 - i] - '0';
    sum += i % 2 == 1 ? weigh(digit) : digit;
  }
  return all_digits(code) && sum % 10 == 0;
}

/// Such as -1.5 or -1,5, which a spreadsheet does not run as a formula.
bool is_decimal(std::string_view text) {
  const std::size_t point = text.find_first_of(".,");
  return point != std::string_view::npos && parse_integer(text.substr(0, point)) && all_digits(text.substr(point + 1));
}

bool is_ean_length(std::size_t length) { return length == 8 || (length >= 12 && length <= 14); }

}  // namespace

Record decode_record(int device, std::string file, std::string_view bytes, const Settings& settings) {
  Record record{device, std::move(file), {}, {}};
  if (is_satellite(device) && settings.source_byte && !bytes.empty() && byte_at(bytes, 0) > 0x80) {
    record.terminal = byte_at(bytes, 0) & 0x7F;
    bytes.remove_prefix(1);
  }
  if (bytes.ends_with('|')) bytes.remove_suffix(1);
  record.fields = split(printable(decode_text(decompress(bytes, settings.order), Charset::windows1252)), '|');
  return record;
}

std::string RecordStyle::line(const Record& record) const {
  if (style.format == Format::json) {
    JsonLine json;
    json.number("id", record.device);
    if (record.terminal) json.number("terminal", *record.terminal);
    if (!record.file.empty()) json.text("file", record.file);
    return style.finish(json.texts("fields", record.fields).str());
  }
  Strings cells = record.fields;
  if (record.terminal) cells.insert(cells.begin(), strf("{:02}", *record.terminal));
  if (style.format == Format::fixed) return style.finish(join(cells, separator));
  const bool for_excel = style.csv == CsvStyle::excel;
  const bool chosen = separator.size() == 1 && separator != RecordStyle{}.separator && separator != "\"";
  const char between = chosen ? separator[0] : for_excel ? ';' : ',';
  for (std::string& cell : cells) {
    const bool is_number = parse_integer(cell) && cell.find(between) == std::string::npos;
    if (for_excel && (!is_number || all_digits(cell))) {
      cell = spreadsheet_cell(cell, between);
    } else if (is_decimal(cell) && trim(cell) == cell) {
      if (cell.find_first_of({',', between}) != std::string::npos) cell = strf("\"{}\"", cell);
    } else if (!is_number) {
      cell = csv_cell(cell, between);
    }
  }
  return style.finish(join(cells, {&between, 1}));
}

std::string RecordStyle::doubt(const Record& record) const {
  const auto has_separator = [&](const std::string& field) { return trim(field).find(separator) != std::string::npos; };
  const auto field = std::ranges::find_if(record.fields, has_separator);
  if (style.format != Format::fixed || record.fields.size() < 2 || field == record.fields.end()) return {};
  return strf(
      "the field {} of {} contains the separator, so its line cannot be taken apart again. Choose another with "
      "SEPARATOR or --separator, or a .csv file",
      quote(*field), device_name(record.device));
}

bool check_digit_holds(CheckDigit kind, std::string_view code) {
  constexpr std::string_view code39 = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-. $/+%";
  switch (kind) {
    case CheckDigit::none: return true;
    case CheckDigit::ean: return is_ean_length(code.size()) && check_digit_holds(CheckDigit::two_of_five, code);
    case CheckDigit::two_of_five: return sums_to_ten(code, [](int digit) { return 3 * digit; });
    case CheckDigit::msi: return sums_to_ten(code, [](int digit) { return 2 * digit % 10 + digit / 5; });
    case CheckDigit::code39: break;
  }
  if (code.empty() || code.find_first_not_of(code39) != std::string_view::npos) return false;
  std::size_t sum = 0;
  for (const char letter : code.substr(0, code.size() - 1)) sum += code39.find(letter);
  return code39[sum % code39.size()] == code.back();
}

std::string BarcodeRule::fault(const Record& record) const {
  const std::string_view code = field < record.fields.size() ? trim(record.fields[field]) : "";
  if (longest > 0 && count_characters(code) > longest)
    return strf("the barcode {} is longer than {}", quote(code), longest);
  return check_digit_holds(check_digit, code) ? "" : strf("the barcode {} has a wrong check digit", quote(code));
}

void check_digit_order(int device, std::span<const std::string> raw_records, const Settings& settings,
                       Reporter& reporter) {
  if (settings.order == DigitOrder::plain) return;
  Settings other = settings;
  other.order = settings.order == DigitOrder::low_first ? DigitOrder::high_first : DigitOrder::low_first;
  const auto valid_codes = [](const Record& record) {
    return std::ranges::count_if(
        record.fields, [](const std::string& field) { return check_digit_holds(CheckDigit::ean, trim(field)); });
  };

  std::size_t for_ours = 0;
  std::size_t for_other = 0;
  std::size_t neither = 0;
  for (const std::string& raw : raw_records) {
    const auto ours = valid_codes(decode_record(device, {}, raw, settings));
    const auto theirs = valid_codes(decode_record(device, {}, raw, other));
    ++(ours > theirs ? for_ours : theirs > ours ? for_other : neither);
  }
  // One in ten codes of any other kind passes by chance, so the evidence must be a good share of the records.
  if (for_other <= 2 * for_ours || 2 * for_other < neither) return;
  reporter.warn(
      strf("{} hold their EAN check digit only with packed digits read the other way round, so every number may be "
           "garbled; try DIGIT_ORDER={} in [formula]",
           counted(for_other, "record"), other.order == DigitOrder::low_first ? "low-first" : "high-first"));
}

}  // namespace shopwire::formula
