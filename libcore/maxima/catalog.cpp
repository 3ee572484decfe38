#include "maxima/catalog.hpp"

#include <algorithm>
#include <stdexcept>

#include "maxima/fields.hpp"

namespace shopwire::maxima {
namespace {

using namespace fields;

constexpr Column plu_key{.name = "plu", .width = 8, .max = last_register};

constexpr Column small_key(std::string_view name, int last = 99) { return {.name = name, .width = 2, .max = last}; }

/// A file whose records are one text each.
struct TextList {
  std::string_view name;
  std::string_view title;
  int file;
  Column key;
  Field field;
  int default_last;
  std::size_t trailing_zeros = 0;
};

RecordType text_file(const TextList& texts) {
  return {texts.name,
          texts.title,
          texts.file,
          texts.key,
          {texts.field},
          texts.field.wire.size + texts.trailing_zeros,
          {0, texts.default_last}};
}

RecordType barcodes() {
  Field structure = text("structure", 24);
  structure.column.letters = "0123456789ABCDEFGHIJKLMOPQRSTUVX ";
  structure.column.help = "digits, and the letters A-M, O-V, X";
  return text_file({.name = "cb",
                    .title = "barcode structures",
                    .file = 28,
                    .key = small_key("barcode", 16),
                    .field = structure,
                    .default_last = 1});
}

RecordType plus() {
  return {.name = "pl",
          .title = "PLUs",
          .file = 1,
          .key = plu_key,
          .fields =
              {
                  text("name", 24),
                  number("price", 6, bcd(24, 26), "in the smallest coin"),
                  number("offer_mode", 1, binary(27)),
                  number("offer1", 6, bcd(28, 30)),
                  number("offer2", 6, bcd(31, 33)),
                  number("tare", 6, bcd(34, 36)),
                  number("code", 6, bcd(37, 39)),
                  number("section", 2, bcd(40)),
                  number("family", 2, bcd(41)),
                  ranged("vat", 1, binary(42), {0, 3}, "VAT group"),
                  ranged("mode", 1, binary(43), {0, 3}, "0 either, 1 weighed, 2 external +, 3 external -"),
                  number("units", 2, binary(44), "per packet"),
                  ranged("blocked", 1, binary(45), {0, 1}, "1: the price cannot be changed at the scale"),
                  ranged("traceability", 1, binary(46), {0, 2}, "0 none, 1 beef, 2 fish"),
                  ranged("batch", 2, binary(47), {0, 31}),
                  number("label", 2, binary(48)),
                  digits("expiry", 6, bcd(49, 51), "DDMMYY"),
                  digits("consume_by", 6, bcd(52, 54), "DDMMYY"),
                  ranged("expiry_hour", 2, bcd(55), {0, 24}),
                  ranged("ean_mode", 2, binary(56), {0, 20}),
                  digits("ean", 14, bcd(57, 63)),
                  number("losses", 2, bcd(64), "per cent"),
                  ranged("modified", 1, binary(65), {0, 1}),
              },
          .write_size = 69,
          .defaults = {0, 400}};
}

RecordType ingredients(int lines) {
  const std::size_t size = segment_size * static_cast<std::size_t>(lines);
  Field field = text("ingredients", size);
  field.column.max = static_cast<std::int64_t>(size) - 1;
  field.column.help = "24 x INGREDIENTS wide; one character less fits";
  return {"pli", "ingredients of PLUs", 1, plu_key, {field}, size, {0, 400}, lines};
}

RecordType direct_keys(int file) {
  return {.name = "pld",
          .title = "direct keys",
          .file = file,
          .key = {.name = "key", .width = 4},
          .fields =
              {
                  ranged("plu", 8, {Coding::binary, 0, 2}, {0, last_register}),
                  ranged("type", 1, binary(2), {0, 1}, "0 PLU, 1 vendor"),
              },
          .write_size = 4,
          .defaults = {0, 23}};
}

RecordType clock() {
  return {.name = "rel",
          .title = "clock",
          .file = 20,
          .fields =
              {
                  ranged("second", 2, bcd(0), {0, 59}),
                  ranged("minute", 2, bcd(1), {0, 59}),
                  ranged("hour", 2, bcd(2), {0, 23}),
                  ranged("day", 2, bcd(3), {1, 31}),
                  ranged("month", 2, bcd(4), {1, 12}),
                  ranged("year", 4, {Coding::year, 5, 1}, {2000, 2099}),
              },
          .write_size = 8};
}

RecordType beef_batches() {
  return {.name = "tlot",
          .title = "beef traceability batches",
          .file = 51,
          .key = small_key("batch", 31),
          .fields =
              {
                  text("description", 16),
                  ranged("born_in", 2, binary(16), {0, 15}, "country"),
                  ranged("reared_in", 2, binary(17), {0, 15}, "country"),
                  ranged("slaughtered_in", 2, binary(18), {0, 15}, "country"),
                  ranged("butchered_in", 2, binary(19), {0, 15}, "country"),
                  digits("born_on", 6, bcd(20, 22), "DDMMYY"),
                  digits("slaughtered_on", 6, bcd(23, 25), "DDMMYY"),
                  ranged("category", 2, binary(26), {0, 15}),
                  ranged("breed", 2, binary(27), {0, 15}),
                  ranged("slaughterhouse", 2, binary(28), {0, 15}),
                  ranged("hall", 2, binary(29), {0, 15}),
                  ranged("default_batch", 2, binary(30), {0, 31}),
              },
          .write_size = 35,
          .defaults = {0, 31}};
}

RecordType vendor_totals() {
  return {.name = "acvn",
          .title = "running totals of vendors",
          .file = 7,
          .key = small_key("vendor"),
          .fields =
              {
                  number("credits", 10, bcd(0, 3)),
                  signed_number("credit", 12, 4),
                  signed_number("card", 12, 8),
                  signed_number("cheque", 12, 12),
                  signed_number("voucher", 12, 16),
                  signed_number("total", 12, 20),
                  number("clients", 6, bcd(24, 25)),
                  number("cancelled_plus", 10, bcd(26, 29)),
                  number("cancelled_minus", 10, bcd(30, 33)),
                  number("grams", 10, bcd(34, 38)),
                  reserved(8),
              },
          .defaults = {0, 11}};
}

RecordType plu_totals() {
  return {.name = "acpl",
          .title = "running totals of PLUs",
          .file = 8,
          .key = plu_key,
          .fields =
              {
                  signed_number("grams", 10, 0),
                  signed_number("amount", 10, 7),
                  number("operations", 6, bcd(11, 12)),
                  number("packets", 6, bcd(4, 6)),
                  signed_number("stock", 8, 13),
              },
          .defaults = {0, 400}};
}

RecordType daily_totals() {
  return {.name = "cdi",
          .title = "daily totals",
          .file = 9,
          .key = small_key("register"),
          .fields =
              {
                  ranged("day", 2, bcd(0), {1, 31}),
                  ranged("month", 2, bcd(1), {1, 12}),
                  number("year", 4, bcd(2, 3)),
                  signed_number("amount", 12, 4),
                  ranged("vendors_cleared", 1, bits(8, 0x80), {0, 1}),
                  ranged("plus_cleared", 1, bits(8, 0x40), {0, 1}),
              },
          .defaults = {0, 31}};
}

RecordType hourly_totals() {
  return {.name = "cho",
          .title = "hourly totals",
          .file = 10,
          .key = small_key("register"),
          .fields =
              {
                  ranged("hour", 2, bcd(0), {0, 23}),
                  ranged("day", 2, bcd(1), {1, 31}),
                  ranged("month", 2, bcd(2), {1, 12}),
                  number("year", 4, bcd(3, 4)),
                  signed_number("amount", 12, 5),
              },
          .defaults = {0, 31}};
}

RecordType goods_list(std::string_view name, std::string_view title, int file, std::string_view units) {
  return {.name = name,
          .title = title,
          .file = file,
          .key = small_key("register"),
          .fields =
              {
                  number("plu", 8, bcd(0, 1)),
                  digits("date", 12, bcd(2, 7), "DDMMYYYYhhmm"),
                  number("vendor", 2, binary(8)),
                  number("quantity", 6, bcd(9, 11)),
                  number("unit", 2, binary(12), units),
                  number("status", 2, bcd(13), "0 free, 99 blocked"),
              },
          .defaults = {0, 1},
          .ends_at_zero = true};
}

/// Ticket offsets are those of version 110 and up; older scales lack the first five bytes.
constexpr std::size_t ticket_prefix = 5;

RecordType ticket_line(std::string_view title, std::size_t start, const std::vector<Field>& before_time,
                       const std::vector<Field>& after_time) {
  RecordType type{"totik", title,       ticket_file, {.name = "line", .width = 6, .max = last_register - 1},
                  {},      ticket_size, {0, 1}};
  const std::vector<Field> time{number("correlative", 6, bcd(29, 31), "the ticket's number"),
                                ranged("minute", 2, bcd(26), {0, 59}),
                                ranged("hour", 2, bcd(25), {0, 23}),
                                ranged("day", 2, bcd(24), {1, 31}),
                                ranged("month", 2, bcd(23), {1, 12}),
                                number("year", 2, bcd(22))};
  type.fields.push_back(number("vendor", 2, binary(5)));
  for (const auto* part : {&before_time, &time, &after_time})
    type.fields.insert(type.fields.end(), part->begin(), part->end());
  type.fields.push_back(number("terminal", 2, binary(7)));
  for (Field& field : type.fields) {
    if (field.wire.coding != Coding::absent) field.wire.offset -= ticket_prefix - start;
  }
  return type;
}

RecordType ticket_header(std::size_t start) {
  return ticket_line("ticket header", start,
                     {
                         ranged("type", 1, bits(6, 0xF0), {9, 9}, "9 marks a header"),
                         number("total_plus", 8, bcd(8, 11)),
                         number("total_minus", 8, bcd(12, 15)),
                         reserved(10),
                         ranged("payment", 1, bits(6, 0x07), {0, 7}),
                         reserved(6, bcd(17, 18)),
                         reserved(6),
                     },
                     {
                         reserved(6, bcd(17, 19)),
                         reserved(1),
                         reserved(6, {Coding::bcd, 19, 3, 0x7F}),
                         reserved(1, bits(19, 0x80)),
                         number("operations", 5, bcd(32, 33), "how many lines follow"),
                         ranged("work_mode", 1, bits(34, 0x07), {0, 7}),
                     });
}

RecordType ticket_operation(std::size_t start) {
  return ticket_line("ticket operation", start,
                     {
                         number("type", 1, bits(6, 0x0F)),
                         number("weight", 8, bcd(8, 10), "grams, or packets"),
                         number("price", 8, bcd(11, 13)),
                         number("amount", 10, bcd(14, 16)),
                         reserved(1),
                         number("plu", 6, bcd(17, 18)),
                         number("code", 6, bcd(32, 34)),
                     },
                     {
                         reserved(6),
                         ranged("cancelled", 1, bits(6, 0x80), {0, 1}),
                         number("tare", 6, {Coding::bcd, 19, 3, 0x7F}),
                         ranged("auto_tare", 1, bits(19, 0x80), {0, 1}),
                         reserved(5),
                         reserved(1),
                     });
}

}  // namespace

std::vector<RecordType> record_types(const Model& model) {
  return {
      text_file({.name = "ca",
                 .title = "receipt headings",
                 .file = 0,
                 .key = small_key("line", 5),
                 .field = text("text", 24),
                 .default_last = 3}),
      text_file({.name = "fam",
                 .title = "family names",
                 .file = 2,
                 .key = small_key("family"),
                 .field = text("text", 24),
                 .default_last = 19}),
      direct_keys(model.key_file),
      plus(),
      ingredients(model.ingredient_lines),
      {"prpl", "prices of PLUs", 50, plu_key, {number("price", 6, bcd(0, 2), "in the smallest coin")}, 3, {0, 400}},
      {"iva", "VAT groups", 33, small_key("group", 3), {number("rate", 4, bcd(0, 1), "1642 is 16.42 %")}, 2, {0, 3}},
      {"taram", "tares", 41, {.name = "register", .width = 4}, {number("tare", 6, bcd(0, 2))}, 65, {0, 9}},
      barcodes(),
      text_file({.name = "fim",
                 .title = "advertising lines",
                 .file = 34,
                 .key = small_key("line", 3),
                 .field = text("text", 24),
                 .default_last = 3}),
      text_file({.name = "vn",
                 .title = "vendors' names",
                 .file = 35,
                 .key = small_key("vendor", 29),
                 .field = text("text", 24),
                 .default_last = 23,
                 .trailing_zeros = 2}),
      text_file({.name = "lot",
                 .title = "batch texts",
                 .file = model.batch_file,
                 .key = small_key("batch", 9),
                 .field = text("text", 24),
                 .default_last = 0,
                 .trailing_zeros = 11}),
      clock(),
      vendor_totals(),
      plu_totals(),
      daily_totals(),
      hourly_totals(),
      goods_list("cmd", "orders", 46, "0 packets, 1 kg"),
      goods_list("merm", "losses and returns", 48, "0 packets, 1 kg, 2 and 3 returned"),
      beef_batches(),
      text_file({.name = "rac",
                 .title = "cattle breeds",
                 .file = 54,
                 .key = small_key("line"),
                 .field = text("text", 12),
                 .default_last = 15}),
      text_file({.name = "co",
                 .title = "countries",
                 .file = 52,
                 .key = small_key("line"),
                 .field = text("text", 14),
                 .default_last = 15}),
      text_file({.name = "cat",
                 .title = "cattle categories",
                 .file = 53,
                 .key = small_key("line"),
                 .field = text("text", 12),
                 .default_last = 15}),
      text_file({.name = "sla",
                 .title = "slaughterhouses",
                 .file = 55,
                 .key = small_key("line"),
                 .field = text("text", 12),
                 .default_last = 15}),
      text_file({.name = "desp",
                 .title = "butchering halls",
                 .file = 56,
                 .key = small_key("line"),
                 .field = text("text", 12),
                 .default_last = 15}),
  };
}

RecordType record_type(std::string_view name, const Model& model) {
  for (RecordType& type : record_types(model)) {
    if (type.name == name) return std::move(type);
  }
  throw std::logic_error("no such record type: " + std::string(name));
}

TicketTypes::TicketTypes(int version)
    : start(version >= newer_version ? ticket_prefix : 0),
      header(ticket_header(start)),
      operation(ticket_operation(start)) {}

const RecordType& TicketTypes::of(ByteView data) const { return data[start + 1] >> 4 == 9 ? header : operation; }

bool TicketTypes::is_valid(ByteView data) const { return data.size() > start + 1 && of(data).is_valid(data); }

Layout TicketTypes::joint_layout() const {
  Layout joint = operation.layout();
  for (const Column& column : header.layout()) {
    if (column_index(joint, column.name) == joint.size()) joint.push_back(column);
  }
  return joint;
}

Request TicketTypes::erase_request() const {
  Bytes data(ticket_size);
  const Bytes key{0x54, 0xD0, 0xF0};
  std::ranges::copy(key, &data[start]);
  return {Command::write, Place::of(ticket_file, last_register), data};
}

Bytes blank_plu() {
  Bytes data(72);
  std::fill_n(data.begin(), 24, ' ');
  return data;
}

bool is_blank_plu(const RecordType& type, const Record& record) {
  const Wire& last = type.fields.back().wire;
  const std::string_view data = chars_of(record.data).substr(0, last.offset + last.size);
  return data.find_first_not_of(std::string_view(" \0", 2)) >= segment_size &&
         data.find_first_not_of('\0', segment_size) == std::string_view::npos;
}

Record clock_record(Destination to, const DateTime& time) {
  Row row{to.letter(), std::to_string(to.number)};
  for (const int value : {time.second, time.minute, time.hour, time.day, time.month, time.year})
    row.push_back(std::to_string(value));
  return clock().to_record(row, Charset::windows1252);
}

DateTime clock_time(ByteView data) {
  const RecordType type = clock();
  const auto get = [&](std::string_view name) {
    return static_cast<int>(read_number(type.field(name), data).value_or(-1));
  };
  return {get("year"), get("month"), get("day"), get("hour"), get("minute"), get("second")};
}

}  // namespace shopwire::maxima
