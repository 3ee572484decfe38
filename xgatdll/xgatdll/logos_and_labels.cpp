#include "base/format.hpp"
#include "logo/logo_file.hpp"
#include "xgatdll.h"
#include "xgatdll/destination.hpp"

// Labels and logos, whose buffer holds a line that names a file.

namespace shopwire::xgatdll {
namespace {

using namespace maxima;

class ArtworkLine {
 public:
  explicit ArtworkLine(const unsigned char* buffer) : rest_(trim(split(text_in(buffer), '\n').front())) {
    // The destination is also in the arguments, and those count.
    if (const auto parts = words(rest_);
        parts.size() > 1 && parts[0].size() == 1 && !all_digits(parts[0]) && all_digits(parts[1])) {
      take_word();
      take_word();
    }
  }

  int label() { return require_int("the label", take_word(), 0, last_label); }
  std::string file(const std::string& otherwise) const { return rest_.empty() ? otherwise : rest_; }

 private:
  std::string take_word() {
    std::string word = rest_.substr(0, rest_.find(' '));
    rest_ = trim(rest_.substr(word.size()));
    return word;
  }

  std::string rest_;
};

int with_label(int dest, int ndest, const unsigned char* buffer,
               const std::function<void(Exchange&, Destination, int, const std::string&)>& work) {
  return Session::call([&](Session& session) {
    ArtworkLine line(buffer);
    const int label = line.label();
    work(session.exchange(), destination_of(dest, ndest), label, line.file(strf("label{:02}.bin", label)));
    return 0;
  });
}

int move_logo(const LogoType& type, bool to_scale, int dest, int ndest, const unsigned char* buffer) {
  return Session::call([&](Session& session) {
    const std::string file = ArtworkLine(buffer).file(type.file == top_logo.file ? "logsup.bmp" : "loginf.bmp");
    const Destination scale = destination_of(dest, ndest);
    if (to_scale) {
      write_logo(session.exchange(), type, scale, picture_to_logo(type, bytes_of(read_input(file, max_picture_size))),
                 false);
    } else {
      write_file(to_path(file), chars_of(logo_to_bmp(type, read_logo(session.exchange(), type, scale))));
    }
    return 0;
  });
}

}  // namespace

extern "C" {

XGATDLL_API labelr(int dest, int ndest, unsigned char* buf) {
  return with_label(dest, ndest, buf, [](Exchange& exchange, Destination from, int label, const std::string& file) {
    write_file(to_path(file), chars_of(require_label(exchange, from, label)));
  });
}

XGATDLL_API labelw(int dest, int ndest, unsigned char* buf) {
  return with_label(dest, ndest, buf, [](Exchange& exchange, Destination to, int label, const std::string& file) {
    write_label(exchange, to, label, bytes_of(read_input(file, max_picture_size)));
  });
}

XGATDLL_API labeler(int dest, int ndest, unsigned char* buf) {
  return with_label(dest, ndest, buf, [](Exchange& exchange, Destination to, int label, const std::string& /*file*/) {
    erase_label(exchange, to, label);
  });
}

XGATDLL_API label_er(int dest, int ndest, unsigned char* buf) { return labeler(dest, ndest, buf); }
XGATDLL_API logor(int dest, int ndest, unsigned char* buf) { return move_logo(top_logo, false, dest, ndest, buf); }
XGATDLL_API logow(int dest, int ndest, unsigned char* buf) { return move_logo(top_logo, true, dest, ndest, buf); }
XGATDLL_API formr(int dest, int ndest, unsigned char* buf) { return move_logo(bottom_logo, false, dest, ndest, buf); }
XGATDLL_API formw(int dest, int ndest, unsigned char* buf) { return move_logo(bottom_logo, true, dest, ndest, buf); }
}

}  // namespace shopwire::xgatdll
