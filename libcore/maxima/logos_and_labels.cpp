#include "maxima/logos_and_labels.hpp"

#include <algorithm>

#include <boost/crc.hpp>

#include "base/format.hpp"

namespace shopwire::maxima {
namespace {

constexpr std::size_t label_crc_at = 26;

std::size_t word_at(ByteView bytes, std::size_t at) { return std::size_t{bytes[at]} << 8U | bytes[at + 1]; }

Bytes read_block(Exchange& exchange, Destination from, Place place, std::size_t size, const std::string& what,
                 bool first = false) {
  Reply reply = exchange.ask(
      from, {.request = {Command::read, place}, .sound = [size](ByteView data) { return data.size() >= size; }});
  if (reply.refused()) exchange.confirm_end(from);
  if (reply.refused()) fail_refused(from, "to read " + what, first ? Refusal::at_once : Refusal::midway);
  reply.data.resize(size);
  return std::move(reply.data);
}

void write_block(Exchange& exchange, Destination to, Place place, ByteView block, bool verify,
                 const std::string& what) {
  const Bytes data(block.begin(), block.end());
  exchange.demand(to, {{Command::write, place, data}}, what);
  if (verify && read_block(exchange, to, place, data.size(), what) != data) {
    fail(Exit::no_result, strf("{} of {} differs on verification", what, to));
  }
}

}  // namespace

Bytes read_logo(Exchange& exchange, const LogoType& type, Destination from) {
  Bytes rows(logo_row_size * static_cast<std::size_t>(type.rows));
  for (int row = type.rows - 1; row >= 0; --row) {
    const Bytes block = read_block(exchange, from, Place::of(type.file, row), logo_row_size,
                                   strf("row {} of the {}", row, type.title), row == type.rows - 1);
    std::ranges::copy(block, &rows[logo_row_size * static_cast<std::size_t>(row)]);
  }
  return rows;
}

void write_logo(Exchange& exchange, const LogoType& type, Destination to, ByteView rows, bool verify) {
  exchange.require_writable(to);
  const int count = std::min(type.rows, static_cast<int>(rows.size() / logo_row_size));
  for (int row = count - 1; row >= 0; --row) {
    at_place(strf("after {} of {} rows", count - 1 - row, count), [&] {
      write_block(exchange, to, Place::of(type.file, row),
                  rows.subspan(logo_row_size * static_cast<std::size_t>(row), logo_row_size), verify,
                  strf("row {} of the {}", row, type.title));
    });
  }
}

std::optional<std::size_t> label_length(ByteView design) {
  const std::size_t length = design.size() < 2 ? 0 : word_at(design, 0);
  return length >= shortest_label && length <= label_size ? std::optional(length) : std::nullopt;
}

bool label_crc_holds(ByteView design) {
  const ByteView label = design.first(check_label(design));
  boost::crc_optimal<16, 0x1021, 0, 0, false, false> xmodem;
  for (const ByteView part : {label.first(label_crc_at), label.subspan(label_crc_at + 2)})
    xmodem.process_bytes(part.data(), part.size());
  return xmodem.checksum() == word_at(label, label_crc_at);
}

bool label_kind_is_known(ByteView design) { return word_at(design, 2) >= 1 && word_at(design, 2) <= 10; }

std::string doubt_about_label(ByteView design) {
  if (!label_crc_holds(design)) return "the label's CRC is wrong, so it may be damaged or cut short";
  return label_kind_is_known(design) ? "" : "the label's bytes 2 and 3 are not a number from 1 to 10";
}

Bytes read_label_block(Exchange& exchange, Destination from, int number, std::size_t index) {
  return read_block(exchange, from, Place::of(label_file, static_cast<int>(index), number), label_block_size,
                    strf("block {} of label {}", index, number), index == 0);
}

Bytes read_rest_of_label(Exchange& exchange, Destination from, int number, Bytes first_block) {
  Bytes design = std::move(first_block);
  const std::size_t length = label_length(design).value();
  while (design.size() < length) {
    const Bytes next = read_label_block(exchange, from, number, design.size() / label_block_size);
    design.insert(design.end(), next.begin(), next.end());
  }
  design.resize(length);
  return design;
}

std::optional<Bytes> read_label(Exchange& exchange, Destination from, int number) {
  Bytes design = read_label_block(exchange, from, number, 0);
  if (!label_length(design)) return {};
  design = read_rest_of_label(exchange, from, number, std::move(design));
  design.resize(label_size);
  return design;
}

Bytes require_label(Exchange& exchange, Destination from, int number) {
  auto design = read_label(exchange, from, number);
  if (!design) fail(Exit::no_result, strf("{} has no label {}", from, number));
  return std::move(*design);
}

std::size_t check_label(ByteView design) {
  const auto length = label_length(design);
  if (!length)
    fail(Exit::usage,
         strf("this is no label: its first two bytes must give its length, from {} to {}", shortest_label, label_size));
  if (design.size() < *length)
    fail(Exit::usage, strf("the label is cut short: it has {} of its {} bytes", design.size(), *length));
  return *length;
}

void write_label(Exchange& exchange, Destination to, int number, ByteView design, bool verify) {
  const ByteView label = design.first(check_label(design));
  const std::size_t blocks = (label.size() + label_block_size - 1) / label_block_size;
  Bytes filled(blocks * label_block_size, 0xFF);
  std::ranges::copy(label, filled.begin());
  exchange.require_writable(to);
  for (std::size_t index = 0; index < blocks; ++index) {
    at_place(strf("after {} of {} blocks", index, blocks), [&] {
      write_block(exchange, to, Place::of(label_file, static_cast<int>(index), number),
                  ByteView(filled).subspan(index * label_block_size, label_block_size), verify,
                  strf("block {} of label {}", index, number));
    });
  }
}

void erase_label(Exchange& exchange, Destination to, int number) {
  Bytes block(label_block_size);
  block[2] = low_byte(number);
  write_block(exchange, to, Place::of(label_file, 0, number), block, false, strf("to erase label {}", number));
}

}  // namespace shopwire::maxima
