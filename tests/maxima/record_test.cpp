#include "maxima/catalog.hpp"
#include "maxima/record_file.hpp"
#include "sim/faults.hpp"
#include "support/checks.hpp"

namespace shopwire::test {
namespace {

using namespace maxima;

std::string random_value(sim::Dice& dice, const Column& column) {
  if (column.kind == Kind::letter) return dice.chance(0.5) ? "S" : "T";
  if (column.kind != Kind::text)
    return column.check(
        std::to_string(column.min + static_cast<std::int64_t>(dice.below(column.largest() - column.min + 1))));
  const std::u32string letters = code_points(column.letters.empty() ? "aZ Ñéÿ 09,;\"'=-" : column.letters);
  std::u32string text(dice.below(column.width), U' ');
  for (char32_t& point : text) point = letters[dice.below(letters.size())];
  return column.check(to_utf8(text));
}

TEST_CASE("property: a record survives its bytes and every file format") {
  sim::Dice dice(7);
  for (const RecordType& type : record_types()) {
    if (type.write_size == 0) continue;
    for (int round = 0; round < 40; ++round) {
      Row row;
      for (const Column& column : type.layout())
        row.push_back(column.name == "day" ? "28" : random_value(dice, column));
      CAPTURE(join(row, "|"));
      const Record record = type.to_record(row, Charset::windows1252);
      REQUIRE(type.is_valid(record.data));
      CHECK(type.to_row(record, Charset::windows1252) == row);
      for (const Format format : {Format::fixed, Format::csv, Format::json}) {
        const LineWriter writer(type, {format, format == Format::fixed ? Charset::windows1252 : Charset::utf8});
        const TextFile file{"f", decode_file(writer.header() + writer.line(record, Charset::windows1252))};
        CHECK(parse_records(type, file, format, Charset::windows1252, {}).at(0).data == record.data);
      }
    }
  }
}

TEST_CASE("negative numbers are nines' complement, and print as the maker's library prints them") {
  const RecordType type = record_type("acpl");
  const Record record{{}, 1, hex("99 99 98 77 00 00 00 99 99 99 99 00 00 00 00 00 00")};
  CHECK(LineWriter(type, {}).line(record, Charset::windows1252) ==
        "S 00 00000001 000000-122 0000000000 000000 000000 00000000\r\n");
  CHECK(LineWriter(type, {Format::csv}).line(record, Charset::windows1252) == "S,0,1,-122,0,0,0,0\r\n");
}

TEST_CASE("digits that are not decimal, and numbers too wide for their column, are not valid") {
  CHECK(record_type("iva").is_valid(hex("16 42 FF")));
  CHECK(!record_type("iva").is_valid(hex("1A 42")));
  CHECK(!record_type("iva").is_valid(hex("16")));
  CHECK(!record_type("pld").is_valid(hex("00 01 0A")));
}

TEST_CASE("a clock without a century is in the 2000s") {
  CHECK(clock_time(hex("49 34 07 03 12 02")).iso() == "2002-12-03T07:34:49");
  CHECK(clock_time(hex("49 34 07 03 12 99 00 00 19")).year == 1999);
}

TEST_CASE("control bytes from a scale cannot break a line") {
  CHECK(record_type("rac").to_row({{}, 0, hex("41 0D 0A 1B 42 00 00 00 00 00 00 00")}, Charset::windows1252).back() ==
        "A   B");
}

}  // namespace
}  // namespace shopwire::test
