#pragma once

#include "maxima/record.hpp"

// Short ways to declare a record's fields. A width counts characters in the line; an offset counts bytes in the frame.

namespace shopwire::maxima::fields {

constexpr Wire bcd(std::size_t first, std::size_t last) { return {Coding::bcd, first, last - first + 1}; }
constexpr Wire bcd(std::size_t at) { return bcd(at, at); }
constexpr Wire binary(std::size_t at) { return {Coding::binary, at, 1}; }
constexpr Wire bits(std::size_t at, std::uint8_t mask) { return {Coding::binary, at, 1, mask}; }

/// What a packed digit above 9 is written as.
constexpr std::string_view hex_letters = "ABCDEF";

inline Field text(std::string_view name, std::size_t width) {
  return {{.name = name, .width = width, .kind = Kind::text}, {Coding::text, 0, width}};
}

inline Field number(std::string_view name, std::size_t width, Wire wire, std::string_view help = {}) {
  return {{.name = name, .width = width, .help = help}, wire};
}

inline Field ranged(std::string_view name, std::size_t width, Wire wire, Range range, std::string_view help = {}) {
  return {{.name = name, .width = width, .min = range.first, .max = range.last, .help = help}, wire};
}

inline Field digits(std::string_view name, std::size_t width, Wire wire, std::string_view help = {}) {
  return {{.name = name, .width = width, .kind = Kind::digits, .help = help, .letters = hex_letters}, wire};
}

inline Field signed_number(std::string_view name, std::size_t width, std::size_t first) {
  return {{.name = name, .width = width, .min = -9'999'999}, {Coding::signed_bcd, first, 4}};
}

inline Field reserved(std::size_t width, Wire wire = {}) {
  return {{.name = "reserved", .width = width, .kind = Kind::reserved}, wire};
}

}  // namespace shopwire::maxima::fields
