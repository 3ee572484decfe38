#include "records/table_input.hpp"

#include <algorithm>

#include "base/cut_characters.hpp"
#include "base/format.hpp"
#include "base/garbled.hpp"

namespace shopwire {
namespace {

std::vector<Sheet> chosen_sheets(std::vector<Sheet> all, const std::optional<std::string>& wanted) {
  if (!wanted) {
    std::erase_if(all, [](const Sheet& sheet) { return sheet.hidden; });
    return all;
  }
  auto sheet = std::ranges::find(all, fold(trim(*wanted)), [](const Sheet& each) { return fold(trim(each.name)); });
  const std::int64_t number = parse_integer(*wanted).value_or(0);
  if (sheet == all.end() && number >= 1 && number <= std::ssize(all))
    sheet = all.begin() + static_cast<std::ptrdiff_t>(number - 1);
  if (sheet != all.end()) return {std::move(*sheet)};
  Strings names;
  for (const Sheet& each : all) names.push_back(quote(each.name));
  fail(Exit::usage, strf("there is no sheet {}; its sheets are {}", quote(*wanted), join(names, ", ")));
}

void check_encoding(const TableFile& file, Charset used, Reporter& reporter) {
  const auto garbling = find_garbling(file.text.text, used);
  if (!garbling) return;
  const std::string other = charset_name(garbling->charset);
  const std::string cause = strf("{} seems to be in the encoding {}: {} would then read {}", file.text.name,
                                 garbling->charset == Charset::macintosh ? "macintosh (Mac Roman)" : other,
                                 quote(garbling->word), quote(garbling->meant));
  const std::string advice =
      strf("Save it as UTF-8, or pass --encoding {}; --encoding {} takes it as it is", other, charset_name(used));
  if (file.format != Format::fixed) fail(Exit::usage, cause, advice);
  reporter.warn(cause + ". " + advice);
}

void mend_cut_characters(std::string& bytes, const TextFile& file, Reporter& reporter) {
  auto cut = find_cut_characters(bytes);
  if (!cut) return;
  const std::string place = file.place(cut->first_line);
  if (!cut->certain) {
    return reporter.warn(place +
                         " has a word that ends with Ã, which may be half of a UTF-8 character. It is taken as a "
                         "letter; --encoding windows-1252 says that it is one");
  }
  reporter.warn(
      place + " has half of a UTF-8 character, since a program has cut the text by bytes. Each such half is left out");
  bytes = std::move(cut->mended);
}

}  // namespace

TableFile open_table(const std::string& name, const TableInput& input, Reporter& reporter) {
  std::string bytes = read_input(name, input.limit);
  TableFile file{{name == "-" ? "standard input" : name, {}}};
  bool is_unicode = true;
  at_place(file.text.name, [&] {
    if (bytes.starts_with("\xD0\xCF\x11\xE0"))
      fail(Exit::usage, "this is a workbook in the old .xls format, or one with a password",
           "Save it as .xlsx, .ods or CSV, without a password");
    if (bytes.starts_with("PK\x03\x04")) {
      file.sheets = chosen_sheets(read_workbook(bytes, max_file_size), input.sheet);
      return;
    }
    if (input.sheet) fail(Exit::usage, "--sheet is given, but this is no workbook");
    if (!input.legacy_is_certain && input.legacy != Charset::cp850 && input.legacy != Charset::macintosh)
      mend_cut_characters(bytes, file.text, reporter);
    is_unicode = is_utf16(bytes) || is_utf8(bytes);
    file.text.text = decode_file(std::move(bytes), input.legacy);
    file.format = input.format ? *input.format : guess_format(file.text);
  });
  if (!is_unicode && !input.legacy_is_certain) check_encoding(file, input.legacy, reporter);
  return file;
}

}  // namespace shopwire
