#include "records/table_input.hpp"

#include <algorithm>

#include "base/cut_characters.hpp"
#include "base/format.hpp"
#include "records/foreign_format.hpp"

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

void check_encoding(TableFile& file, const TableInput& input, Reporter& reporter) {
  auto others =
      find_garblings(file.text.text, input.legacy, {Charset::windows1252, Charset::cp850, Charset::macintosh});
  if (others.empty()) return;
  const Error doubt = encoding_doubt(file.text.name, others);
  if (file.format == Format::fixed) return reporter.doubt(doubt.cause + ". " + doubt.advice);
  if (!input.defers_encoding) throw Error(doubt);
  const Charset used = input.legacy == Charset::utf8 ? Charset::windows1252 : input.legacy;
  file.text.text = decode_text(encode_lossy(file.text.text, used), others.front().charset);
  file.other_encodings = std::move(others);
}

void mend_cut_characters(std::string& bytes, const TextFile& file, Reporter& reporter) {
  auto cut = find_cut_characters(bytes);
  if (!cut) return;
  const std::string place = file.place(cut->first_line);
  if (!cut->certain) {
    return reporter.doubt(place +
                          " has a word that ends with Ã, which may be half of a UTF-8 character. It is taken as a "
                          "letter; --encoding windows-1252 says that it is one");
  }
  reporter.doubt(
      place + " has half of a UTF-8 character, since a program has cut the text by bytes. Each such half is left out");
  bytes = std::move(cut->mended);
}

}  // namespace

Error encoding_doubt(const std::string& file, std::span<const Garbling> others) {
  Strings readings;
  for (const Garbling& other : others)
    readings.push_back(strf("{} with --encoding {}", quote(other.meant), charset_name(other.charset)));
  return {Exit::usage,
          strf("{} seems to be in another encoding: {} would read {}", file, quote(others.front().word),
               join(readings, ", and ")),
          "Save it as UTF-8, or pass the --encoding with which it reads rightly. Naming any encoding ends this check"};
}

TableFile open_table(const std::string& name, const TableInput& input, Reporter& reporter) {
  std::string bytes = read_input(name, input.limit);
  TableFile file{{name == "-" ? "standard input" : name, {}}};
  bool is_unicode = true;
  at_place(file.text.name, [&] {
    refuse_foreign_format(bytes);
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
  if (!is_unicode && !input.legacy_is_certain) check_encoding(file, input, reporter);
  return file;
}

}  // namespace shopwire
