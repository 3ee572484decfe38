#include "logo/logo_file.hpp"
#include "logo/picture.hpp"
#include "xgatdll3.h"
#include "xgatdll3/calls.hpp"

// Labels and logos, which go from and to files.

namespace shopwire::xgatdll::v3 {
namespace {

using namespace maxima;

std::string file_named(const char* name) {
  if (name == nullptr || *name == 0) fail(Exit::no_input, "no file is named");
  return decode_text(name, Charset::windows1252);
}

int label_number(int label) { return checked("the label", label, 0, 255); }

Result check_length(ByteView design) {
  if (label_length(design)) return done;
  return design.size() >= 2 && design[0] == 0 ? label_too_short : label_too_long;
}

Result check_before_sending(ByteView design) {
  if (const Result result = check_length(design); result != done) return result;
  if (design.size() >= 4 && !label_kind_is_known(design)) return wrong_label_kind;
  return design.size() >= label_length(design) && label_crc_holds(design) ? done : wrong_label_crc;
}

/// A BMP of one bit a pixel that fits goes dot for dot to the top left, and replaces only the rows that it has. Any
/// other picture is fitted.
Bytes logo_rows(const LogoType& type, ByteView file) {
  if (!is_bitonal_bmp(file)) return picture_to_logo(type, file);
  const Picture image = decode_bmp(file);
  if (image.width > logo_width || image.height > static_cast<std::size_t>(type.rows))
    return picture_to_logo(type, file);
  Bytes rows(logo_row_size * image.height);
  for (std::size_t y = 0; y < image.height; ++y) {
    for (std::size_t x = 0; x < image.width; ++x) {
      const ByteView pixel = image.at(x, y);
      if (pixel[0] + pixel[1] + pixel[2] < 3 * 128) rows[y * logo_row_size + x / 8] |= low_byte(0x80 >> x % 8);
    }
  }
  return rows;
}

int save_logo(const LogoType& type, int dest, int ndest, const char* file) {
  return call(dest, ndest, [&](Session& session, Destination from) {
    const Path path = to_path(file_named(file));
    write_file(path, chars_of(logo_to_bmp(type, read_logo(session.exchange(), type, from))));
    return done;
  });
}

int send_logo(const LogoType& type, int dest, int ndest, const char* file) {
  return call(dest, ndest, [&](Session& session, Destination to) {
    write_logo(session.exchange(), type, to, logo_rows(type, bytes_of(read_input(file_named(file), max_picture_size))),
               false);
    return done;
  });
}

}  // namespace

extern "C" {

XGATDLL3_API labelr(int dest, int ndest, int label, const char* file) {
  return call(dest, ndest, [&](Session& session, Destination from) {
    const Path path = to_path(file_named(file));
    const Bytes first = read_label_block(session.exchange(), from, label_number(label), 0);
    if (!label_length(first)) return first[0] == 0 && first[1] > 0 ? label_too_short : no_label;
    const Bytes design = read_rest_of_label(session.exchange(), from, label, first);
    if (!label_crc_holds(design)) return wrong_label_crc;
    write_file(path, chars_of(design));
    return done;
  });
}

XGATDLL3_API labelw(int dest, int ndest, int label, const char* file) {
  return call(dest, ndest, [&](Session& session, Destination to) {
    const std::string design = read_input(file_named(file), max_picture_size);
    const Result result = check_before_sending(bytes_of(design));
    if (result == done) write_label(session.exchange(), to, label_number(label), bytes_of(design), false);
    return result;
  });
}

XGATDLL3_API label_er(int dest, int ndest, int label) {
  return call(dest, ndest, [&](Session& session, Destination to) {
    erase_label(session.exchange(), to, label_number(label));
    return done;
  });
}

XGATDLL3_API logor(int dest, int ndest, const char* file) {
  return save_logo(top_logo, dest, ndest, file == nullptr ? "wmlogor.bmp" : file);
}
XGATDLL3_API formr(int dest, int ndest, const char* file) {
  return save_logo(bottom_logo, dest, ndest, file == nullptr ? "formr.bmp" : file);
}
XGATDLL3_API logow(int dest, int ndest, const char* file) { return send_logo(top_logo, dest, ndest, file); }
XGATDLL3_API formw(int dest, int ndest, const char* file) { return send_logo(bottom_logo, dest, ndest, file); }
}

}  // namespace shopwire::xgatdll::v3
