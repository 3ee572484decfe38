#pragma once

#include "maxima/exchange.hpp"

// Logos and label designs, which a scale holds as blocks of bytes.

namespace shopwire::maxima {

struct LogoType {
  std::string_view name;
  std::string_view title;
  int file;
  int rows;
};

constexpr LogoType top_logo{"logo", "top logo", 38, 96};
constexpr LogoType bottom_logo{"form", "bottom logo", 39, 512};
constexpr int logo_width = 432;
constexpr std::size_t logo_row_size = logo_width / 8;

/// Rows from the top down; the leftmost pixel is the top bit, and 1 is black.
Bytes read_logo(Exchange& exchange, const LogoType& type, Destination from);
/// Fewer rows than the logo has replace only its first ones.
void write_logo(Exchange& exchange, const LogoType& type, Destination to, ByteView rows, bool verify);

constexpr int label_file = 47;
constexpr int last_label = 59;
constexpr std::size_t label_size = 1024;
constexpr std::size_t label_block_size = 32;
constexpr std::size_t shortest_label = 29;

/// What a label's first two bytes say; nothing if no label is that long.
std::optional<std::size_t> label_length(ByteView design);
/// A usage error unless `design` begins with a whole label. Returns its length.
std::size_t check_label(ByteView design);
// These three take a label that has passed check_label().
bool label_crc_holds(ByteView design);
bool label_kind_is_known(ByteView design);
/// Why the maker's library would refuse it; empty if it would not.
std::string doubt_about_label(ByteView design);

/// The label, filled with zeros to 1,024 bytes, or nothing if the scale has no label of that number.
std::optional<Bytes> read_label(Exchange& exchange, Destination from, int number);
/// As read_label(), but no label is Exit::no_result.
Bytes require_label(Exchange& exchange, Destination from, int number);
Bytes read_label_block(Exchange& exchange, Destination from, int number, std::size_t index);
/// The label at its own length, which `first_block` must give.
Bytes read_rest_of_label(Exchange& exchange, Destination from, int number, Bytes first_block);
void write_label(Exchange& exchange, Destination to, int number, ByteView design, bool verify = true);
void erase_label(Exchange& exchange, Destination to, int number);

}  // namespace shopwire::maxima
