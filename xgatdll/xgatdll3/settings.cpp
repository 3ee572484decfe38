#include <algorithm>

#include "base/format.hpp"
#include "xgatdll3.h"
#include "xgatdll3/calls.hpp"

// cfgmr prints a page of the scale's settings. What the values mean is not known, only how they are printed.

namespace shopwire::xgatdll::v3 {
namespace {

using namespace maxima;

constexpr int settings_file = 60;
constexpr int last_page = 11;
constexpr std::size_t longest_page = 51;

/// Prints one value after another, each from the bytes that follow the last one's.
class Page {
 public:
  explicit Page(Bytes data) : data_(std::move(data)) { data_.resize(std::max(data_.size(), longest_page)); }

  const std::string& line() const { return line_; }
  Page& at(std::size_t offset) {
    next_ = offset;
    return *this;
  }

  /// A number of `size` bytes for each width. One that is too wide prints as zeros.
  Page& numbers(std::initializer_list<std::size_t> widths, std::size_t size = 1) {
    for (const std::size_t width : widths) {
      const std::string digits = strf("{:0{}}", take_number(size), width);
      add(digits.size() > width ? std::string(width, '0') : digits);
    }
    return *this;
  }

  /// A number of two bytes for each width. One that is too wide takes the room it needs.
  Page& words(std::initializer_list<std::size_t> widths) {
    for (const std::size_t width : widths) add(strf("{:0{}}", take_number(2), width));
    return *this;
  }

  Page& top_bit() { return add(std::to_string(take_number(1) >> 7)); }

  /// The maker's library prints the digits A to F as the characters that follow 9.
  Page& hardware_address() {
    std::string digits = to_hex(take(6), ".");
    for (char& c : digits) c = c >= 'A' ? static_cast<char>(c - 'A' + '9' + 1) : c;
    return add(digits);
  }

  Page& address() {
    const ByteView part = take(4);
    return add(strf("{:03}.{:03}.{:03}.{:03}", part[0], part[1], part[2], part[3]));
  }

  Page& text(std::size_t size) {
    std::string bytes(chars_of(take(size)));
    std::ranges::replace_if(
        bytes, [](char c) { return c >= 0 && c < ' '; }, ' ');
    return add(bytes);
  }

  Page& add(std::string_view value) {
    line_.append(" ").append(value);
    return *this;
  }

 private:
  ByteView take(std::size_t size) {
    next_ += size;
    return ByteView(data_).subspan(next_ - size, size);
  }

  int take_number(std::size_t size) {
    int value = 0;
    for (const std::uint8_t byte : take(size)) value = value << 8 | byte;
    return value;
  }

  Bytes data_;
  std::size_t next_ = 0;
  std::string line_;
};

Page& print(Page& page, int number) {
  switch (number) {
    case 1: return page.numbers({1, 3, 3, 3, 3});
    case 2: return page.numbers({1, 1, 1, 3, 1, 1});
    case 3: return page.numbers({1, 1, 1, 1, 1, 1, 1}).numbers({3}, 3).numbers({1, 1, 1, 1});
    case 4: return page.numbers({2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 3, 1});
    case 5: return page.numbers({1, 1, 3, 1, 1, 1});
    case 6: return page.numbers({1, 1, 1, 2, 2, 2, 1}).top_bit().numbers({1, 1, 1, 1, 1});
    case 7: return page.hardware_address().at(9).address().address().address().words({2});
    case 8:
      page.words({2, 2, 2, 2, 2, 2, 2}).text(3).at(18).words({4, 4}).at(30).words({4});
      page.at(22).text(3).at(26).words({4, 4});
      return page.at(32).words({2, 2, 3, 2, 2, 2, 2}).numbers({3, 1, 1, 1, 1});
    case 9: return page.text(16).text(18).add("00000000");
    case 10: return page.numbers({3, 3, 2}).numbers({6, 4}, 2);
    default: return page.text(6).numbers({1, 1, 1});
  }
}

}  // namespace

extern "C" XGATDLL3_API cfgmr(int dest, int ndest, int page, unsigned char* buf) {
  return call(dest, ndest, [&](Session& session, Destination from) {
    if (page < 1 || page > last_page) return done;
    Page values(
        session.exchange().demand(from, {{Command::read, Place::of(settings_file, page - 1)}}, "its settings").data);
    fill_buffer(buf, strf("{} {:02} {:04}{}\r\n", from.letter(), from.number, page - 1, print(values, page).line()));
    return done;
  });
}

}  // namespace shopwire::xgatdll::v3
