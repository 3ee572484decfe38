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
void write_logo(Exchange& exchange, const LogoType& type, Destination to, ByteView rows, bool verify);

constexpr int label_file = 47;
constexpr int last_label = 59;
constexpr std::size_t label_size = 1024;
constexpr std::size_t label_block_size = 32;

/// The label's file, or nothing if the scale has no label of that number.
std::optional<Bytes> read_label(Exchange& exchange, Destination from, int number);
/// As read_label(), but no label is Exit::no_result.
Bytes require_label(Exchange& exchange, Destination from, int number);
/// A usage error unless `design` is a label's file. Returns how many of its bytes the scale takes.
std::size_t check_label(ByteView design);
/// Writing is assumed to mirror reading, so every block is read back.
void write_label(Exchange& exchange, Destination to, int number, ByteView design);
void erase_label(Exchange& exchange, Destination to, int number);

}  // namespace shopwire::maxima
