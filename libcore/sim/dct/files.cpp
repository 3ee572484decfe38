#include <algorithm>

#include "base/bytes.hpp"
#include "base/format.hpp"
#include "dct/frame.hpp"
#include "sim/dct/terminal.hpp"

// The terminal's memory: its files and its custom routine.

namespace shopwire::sim {

using namespace dct;

namespace {

bool is_list(char file) { return file >= '2' && file <= '7'; }

}  // namespace

std::size_t DctTerminal::free_memory() const {
  std::size_t used = 16 * routine_paragraphs_;
  for (const auto& [name, file] : files_) used += file.size;
  return options_.memory - std::min(used, options_.memory);
}

std::string DctTerminal::file_status(char file) const {
  const DataFile& target = files_.contains(file) ? files_.at(file) : DataFile{};
  const std::size_t unused =
      target.size - std::min(target.size, target.numeric ? (target.data.size() + 1) / 2 : target.data.size());
  const auto size_text = [&](std::size_t size) {
    if (enhanced_) return strf("{:06}", size);
    size = std::min<std::size_t>(size, 25'999);
    return strf("{}{:03}", "0123456789ABCDEFGHIJKLMNOP"[size / 1000], size % 1000);
  };
  const std::string sizes = options_.quirks.swaps_file_sizes ? size_text(unused) + size_text(target.size)
                                                             : size_text(target.size) + size_text(unused);
  return strf("{}{}{}{}", file, sizes, target.numeric ? 0 : 1, file == '9' ? 1 : 0);
}

DctTerminal::Result DctTerminal::allocate(char file, std::string_view text) {
  if (text.size() != 8 || !all_digits(text)) return Result::format;
  const auto size = static_cast<std::size_t>(parse_integer(text.substr(0, 6)).value()) / options_.quirks.size_divisor;
  if (size == 0 || (file != '9' && size > 65'535)) return Result::format;
  if (in_service_) return Result::wrong_state;
  if (files_.contains(file) && options_.quirks.allocates_once) return Result::illegal;
  if (files_.contains(file) && options_.quirks.ignores_allocation) return Result::ok;
  // File 0 begins the memory anew, and nothing may follow File 9.
  if (file == '0') {
    files_.clear();
    routine_paragraphs_ = 0;
    routine_state_ = 0;
  }
  if (file != '0' && file != '9' && files_.contains('9')) return Result::illegal;
  files_.erase(file);
  if (size > free_memory()) return Result::no_space;
  files_[file] = {size, text[6] == '0'};
  return Result::ok;
}

void DctTerminal::apply_file_zero() {
  const std::string& data = files_['0'].data;
  if (data.find(rs) == std::string::npos) return;
  const std::string record = data.substr(0, data.find(rs));
  if (record.size() > 2) queue_mode_ = record[2] == '1' ? 'C' : record[2] == '2' ? 'A' : 'B';
  if (record.size() > 45)
    frame_size_ =
        static_cast<std::size_t>(std::clamp<std::int64_t>(parse_integer(record.substr(42, 4)).value_or(0), 128, 255));
  if (record.size() > 203) enhanced_ = record[203] == '1';
}

DctTerminal::Result DctTerminal::remove_records(DataFile& target, std::string_view text) {
  if (!text.ends_with(rs)) return Result::format;
  Result result = Result::ok;
  for (const std::string& record : split(text.substr(0, text.size() - 1), rs)) {
    const std::size_t at = (rs + target.data).find(rs + record + rs);
    if (at != std::string::npos) {
      target.data.erase(at, record.size() + 1);
      continue;
    }
    result = Result::not_found;
    if (!options_.quirks.deletes_past_missing) break;
  }
  return result;
}

/// File 0 stands for all the lists.
DctTerminal::Result DctTerminal::erase(char file) {
  if (file != '0' && !is_list(file)) return Result::invalid;
  if (file != '0' && !files_.contains(file)) return Result::no_file;
  if (options_.quirks.keeps_erased_list) return Result::ok;
  for (auto& [name, each] : files_) {
    if (is_list(name) && (file == '0' || name == file)) each.data.clear();
  }
  return Result::ok;
}

DctTerminal::Result DctTerminal::file_command(char letter, char file, std::string_view text) {
  if (std::string_view("0123456789ae").find(file) == std::string_view::npos) return Result::format;
  last_file_ = file;
  if (letter == 'A') {
    reply_ = file_status(file);
    return Result::ok;
  }
  busy_ = letter == 'F' ? 0 : options_.busy_statuses;
  if (letter == 'B') return allocate(file, text);
  if (letter == 'E') return erase(file);
  if (letter == 'F') reply_ = std::string{can};
  if ((letter == 'D' && !is_list(file)) || (letter == 'C' && file == '9')) return Result::invalid;
  if (!files_.contains(file)) return Result::no_file;
  DataFile& target = files_[file];
  if (letter == 'D') return remove_records(target, text);
  if (letter == 'F' && !target.data.empty()) send_part_of(target);
  return letter == 'C' ? add_records(file, text) : Result::ok;
}

void DctTerminal::send_part_of(const DataFile& source) {
  if (options_.quirks.dump == DctQuirks::Dump::first_block_again) dump_offset_ = 0;
  if (options_.quirks.dump == DctQuirks::Dump::first_block_only && dump_offset_ > 0) return;
  reply_ = (source.data + '\r').substr(std::min(dump_offset_, source.data.size()), 124);
  on_ack_ = [this, next = reply_->ends_with('\r') ? 0 : dump_offset_ + reply_->size()] { dump_offset_ = next; };
}

DctTerminal::Result DctTerminal::add_records(char file, std::string_view text) {
  DataFile& target = files_[file];
  if (target.numeric && text.find_first_not_of("0123456789\x1E") != std::string_view::npos) return Result::format;
  if (target.data.size() + text.size() > target.size * (target.numeric ? 2 : 1)) return Result::no_space;
  target.data += text;
  if (options_.quirks.frame_ends_record && !text.ends_with(rs)) target.data += rs;
  if (file == '0') apply_file_zero();
  return Result::ok;
}

DctTerminal::Result DctTerminal::routine_command(char letter, std::string_view text) {
  constexpr int segment = 0x1200;
  const auto in_order = [&](std::string bytes) {
    if (options_.quirks.big_endian) std::ranges::reverse(bytes);
    return bytes;
  };
  const auto word = [&](std::size_t value) {
    return in_order({static_cast<char>(value & 0xFF), static_cast<char>(value >> 8)});
  };
  last_file_ = 'c';
  if (letter == 'A') {
    reply_ = static_cast<char>(routine_state_) + word(routine_paragraphs_);
    return Result::ok;
  }
  if (text.size() < 2) return Result::format;
  const std::size_t number = little_endian(bytes_of(in_order(std::string(text.substr(0, 2)))));
  if (letter == 'B') {
    const bool fits =
        !in_service_ && (routine_paragraphs_ > 0 ? number <= routine_paragraphs_ : 16 * number <= free_memory());
    reply_ = word(fits ? segment : 0);
    if (!fits) return in_service_ ? Result::wrong_state : Result::no_space;
    routine_paragraphs_ = std::max(routine_paragraphs_, number);
    routine_state_ = 1;
    routine_blocks_ = 0;
    routine_.clear();
    return Result::ok;
  }
  if (routine_state_ != 1) return Result::wrong_state;
  if (number != routine_blocks_) return Result::format;
  if (letter == 'D') {
    routine_state_ = 2;
    note("routine", to_hex(bytes_of(routine_), ""));
    return Result::ok;
  }
  if (routine_.size() + text.size() - 2 > 16 * routine_paragraphs_) return Result::no_space;
  routine_ += text.substr(2);
  ++routine_blocks_;
  return Result::ok;
}

}  // namespace shopwire::sim
