#include "dct/routine.hpp"

#include "base/format.hpp"

namespace shopwire::dct {
namespace {

constexpr std::size_t paragraph = 16;
constexpr std::size_t header_paragraphs = 2;

enum HeaderWord : std::size_t {
  last_page_bytes = 0x02,
  pages = 0x04,
  fixup_count = 0x06,
  header_size = 0x08,
  extra_paragraphs = 0x0A,
  entry_ip = 0x14,
  entry_cs = 0x16,
  fixup_table = 0x18,
};

[[noreturn]] void fail_exe(std::string_view why) {
  fail(Exit::usage, strf("it is not a DOS .EXE file that can be loaded: {}", why));
}

}  // namespace

Routine::Routine(ByteView exe) {
  const auto word = [&](std::size_t at) -> std::size_t {
    if (at + 2 > exe.size()) fail_exe("it is cut short");
    return little_endian(exe.subspan(at, 2));
  };
  if (!chars_of(exe).starts_with("MZ")) fail_exe("it does not begin with MZ");
  if (word(pages) == 0 || word(last_page_bytes) >= 512) fail_exe("its length is not valid");
  const std::size_t start = word(header_size) * paragraph;
  const std::size_t end = word(pages) * 512 - (word(last_page_bytes) != 0 ? 512 - word(last_page_bytes) : 0);
  if (start < fixup_table + 2 || start >= end) fail_exe("it has no code");
  if (end > exe.size()) fail_exe("it is cut short");
  if (const std::size_t newer = start >= 0x40 ? word(0x3C) : 0;
      newer > 0 && newer < exe.size() && chars_of(exe).substr(newer).starts_with(std::string_view("PE\0\0", 4))) {
    fail_exe("it is a Windows program");
  }
  image_.assign(exe.begin() + static_cast<std::ptrdiff_t>(start), exe.begin() + static_cast<std::ptrdiff_t>(end));
  for (std::size_t i = 0; i < word(fixup_count); ++i) {
    const std::size_t entry = word(fixup_table) + 4 * i;
    fixups_.push_back(word(entry) + paragraph * word(entry + 2));
    if (fixups_.back() + 2 > image_.size()) fail_exe("a relocation lies outside its code");
  }
  entry_offset_ = static_cast<std::uint16_t>(word(entry_ip));
  entry_segment_ = static_cast<std::uint16_t>(word(entry_cs));
  if ((entry_segment_ * paragraph + entry_offset_) % 0x100000 >= image_.size())
    fail_exe("its entry point lies outside its code");
  const std::size_t needed = header_paragraphs + (image_.size() + paragraph - 1) / paragraph + word(extra_paragraphs);
  if (needed > 0xFFFF) fail_exe("it needs more than a megabyte");
  paragraphs_ = static_cast<int>(needed);
}

std::string word_bytes(int value) { return {static_cast<char>(value & 0xFF), static_cast<char>(value >> 8 & 0xFF)}; }

std::string Routine::relocated(std::uint16_t segment) const {
  const int base = segment + static_cast<int>(header_paragraphs);
  std::string image(chars_of(image_));
  for (const std::size_t at : fixups_)
    image.replace(at, 2, word_bytes(static_cast<int>(little_endian(bytes_of(image).subspan(at, 2))) + base));
  std::string far_jump = '\xEA' + word_bytes(entry_offset_) + word_bytes(entry_segment_ + base);
  far_jump.resize(header_paragraphs * paragraph);
  return far_jump + image;
}

std::uint16_t allocate_routine(Exchange& exchange, char address, int paragraphs) {
  const std::string reply = exchange.query(address, body_of(Command::routine_allocate, word_bytes(paragraphs)));
  if (reply.size() != 2)
    fail(Exit::garbled, strf("{} answered MB with {} bytes, not 2", terminal_name(address), reply.size()));
  if (little_endian(bytes_of(reply)) == 0) {
    fail(Exit::no_result, strf("{} has no room for a routine of {} paragraphs", terminal_name(address), paragraphs),
         "Load it with the files, by naming it in the folder's plan.ini");
  }
  return static_cast<std::uint16_t>(little_endian(bytes_of(reply)));
}

namespace {

void send_routine(Exchange& exchange, char address, const Routine& routine, Reporter& reporter) {
  const std::string image = routine.relocated(allocate_routine(exchange, address, routine.paragraphs()));
  int number = 0;
  for (std::string_view rest = image; !rest.empty(); ++number) {
    const std::string prefix = body_of(Command::routine_block, word_bytes(number));
    const std::size_t size = fitting(prefix, rest, exchange.settings().frame_size);
    exchange.execute(address, prefix + std::string(rest.substr(0, size)));
    rest.remove_prefix(size);
    reporter.progress(image.size() - rest.size(), image.size());
  }
  exchange.execute(address, body_of(Command::routine_finish, word_bytes(number)));
}

}  // namespace

void load_routine(Exchange& exchange, char address, const Routine& routine, Reporter& reporter) {
  // What a terminal does with a block's number that it has had is unknown, but MB always begins anew.
  for (int attempt = 0;; ++attempt) {
    try {
      return send_routine(exchange, address, routine, reporter);
    } catch (const Error& error) {
      if (error.code != Exit::unknown_outcome || attempt == exchange.settings().retries) throw;
    }
  }
}

}  // namespace shopwire::dct
