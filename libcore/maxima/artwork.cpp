#include "maxima/artwork.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace shopwire::maxima {
namespace {

constexpr std::size_t label_page_size = 256;
constexpr std::size_t most_label_pages = label_size / label_page_size;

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
    fail(Exit::no_result, strf("{} of {} differs on verification", what, to.str()));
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
  for (int row = type.rows - 1; row >= 0; --row) {
    at_place(strf("after {} of {} rows", type.rows - 1 - row, type.rows), [&] {
      write_block(exchange, to, Place::of(type.file, row),
                  rows.subspan(logo_row_size * static_cast<std::size_t>(row), logo_row_size), verify,
                  strf("row {} of the {}", row, type.title));
    });
  }
}

std::optional<Bytes> read_label(Exchange& exchange, Destination from, int number) {
  const auto block = [&](std::size_t index) {
    return read_block(exchange, from, Place::of(label_file, static_cast<int>(index), number), label_block_size,
                      strf("block {} of label {}", index, number), index == 0);
  };
  Bytes design = block(0);
  const std::size_t pages = design[0];
  if (pages == 0 || pages == 0xFF) return {};
  if (pages > most_label_pages) {
    fail(Exit::garbled, strf("label {} of {} claims {} pages, but a label has at most {}", number, from.str(), pages,
                             most_label_pages));
  }
  while (design.size() < pages * label_page_size) {
    const Bytes next = block(design.size() / label_block_size);
    design.insert(design.end(), next.begin(), next.end());
  }
  design.resize(label_size);
  return design;
}

Bytes require_label(Exchange& exchange, Destination from, int number) {
  auto design = read_label(exchange, from, number);
  if (!design) fail(Exit::no_result, strf("{} has no label {}", from.str(), number));
  return std::move(*design);
}

std::size_t check_label(ByteView design) {
  if (design.size() != label_size)
    fail(Exit::usage, strf("a label file has {} bytes, not {}", label_size, design.size()));
  if (design[0] < 1 || design[0] > most_label_pages) {
    fail(Exit::usage, strf("a label's first byte counts its pages, 1 to {}, but is {}", most_label_pages, design[0]));
  }
  return design[0] * label_page_size;
}

void write_label(Exchange& exchange, Destination to, int number, ByteView design) {
  const std::size_t blocks = check_label(design) / label_block_size;
  exchange.require_writable(to);
  for (std::size_t index = 0; index < blocks; ++index) {
    at_place(strf("after {} of {} blocks", index, blocks), [&] {
      write_block(exchange, to, Place::of(label_file, static_cast<int>(index), number),
                  design.subspan(index * label_block_size, label_block_size), true,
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
