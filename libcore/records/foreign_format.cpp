#include "records/foreign_format.hpp"

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/text.hpp"

namespace shopwire {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view beginning;
  std::string_view format;
};

constexpr std::array<Signature, 12> signatures{{
    {"\xD0\xCF\x11\xE0", "a workbook in the old .xls format, or one with a password"},
    {"\x09\x00\x04\x00"sv, "a workbook in the old .xls format"},
    {"%PDF-", "a PDF document"},
    {"{\\rtf", "an RTF document"},
    {"SQLite format 3", "an SQLite database"},
    {"\x00\x01\x00\x00Standard "sv, "an Access database"},
    {"\x1F\x8B\x08", "a gzip archive"},
    {"Rar!\x1A", "a RAR archive"},
    {"7z\xBC\xAF", "a 7-Zip archive"},
    {"MIME-Version:", "a web page (MHTML)"},
    {"\x89PNG", "a picture"},
    {"\xFF\xD8\xFF", "a picture"},
}};

/// It begins with a version, the day of the last change, and the sizes. Two reserved zeros follow.
bool is_dbase(std::string_view bytes) {
  constexpr std::size_t shortest = 65;
  return bytes.size() >= shortest &&
         "\x02\x03\x04\x05\x30\x31\x32\x43\x83\x8B\xCB\xF5\xFB"sv.find(bytes[0]) != std::string_view::npos &&
         bytes[2] >= 1 && bytes[2] <= 12 && bytes[3] >= 1 && bytes[3] <= 31 && bytes.substr(12, 2) == "\0\0"sv;
}

std::string_view text_format(std::string_view bytes) {
  constexpr std::size_t enough = 4096;
  std::string text = lower(bytes.substr(0, enough));
  // This leaves the signs of UTF-16 as well, and drops a byte-order mark.
  std::erase_if(text, [](char c) { return c <= ' ' || c > '~'; });
  const auto has = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  if (text.starts_with("id;p") && has("c;y1;x1;k")) return "a SYLK sheet";
  if (text.starts_with("[{")) return "a JSON array, where JSON Lines has one object on each line";
  if (!text.starts_with('<')) return {};
  if (has("<workbook")) return "a workbook in Excel 2003's XML format";
  if (has("<office:document")) return "a flat OpenDocument XML file";
  if (has("<html") || has("<table") || has("<!doctypehtml") || has("<meta")) return "a web page (HTML)";
  return text.starts_with("<?xml") || has("</") ? "an XML file" : "";
}

std::string_view foreign_format(std::string_view bytes) {
  const auto* const known =
      std::ranges::find_if(signatures, [&](const Signature& each) { return bytes.starts_with(each.beginning); });
  if (known != signatures.end()) return known->format;
  return is_dbase(bytes) ? "a dBASE table (.dbf)" : text_format(bytes);
}

}  // namespace

void refuse_foreign_format(std::string_view bytes) {
  if (const std::string_view format = foreign_format(bytes); !format.empty())
    fail(Exit::usage, strf("this is {}", format), "Save it as .xlsx, .ods or CSV, without a password");
}

}  // namespace shopwire
