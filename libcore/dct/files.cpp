#include "dct/files.hpp"

#include <algorithm>

#include "base/format.hpp"

namespace shopwire::dct {
namespace {

constexpr std::size_t longest_record = 255;
constexpr std::size_t shortest_frame = 32;
constexpr std::size_t keys_a_level = 80;
constexpr std::size_t largest_dump = std::size_t{1} << 20;

bool is_period(std::string_view text) {
  const auto is_time = [](std::string_view digits) {
    return all_digits(digits) && digits <= "2400" && digits[2] <= '5';
  };
  return text.size() == 9 && text[4] == ':' && is_time(text.substr(0, 4)) && is_time(text.substr(5));
}

std::string checked_record(char file, std::string_view line, std::size_t index) {
  if (file == '8') return require_text("the message", trim_end(line), 40);
  if (file == 'a') return require_text("the key map", line, 2 * keys_a_level);
  // Trailing spaces may be settings in the parameter record, and are an editor's leftovers anywhere else.
  std::string record = require_text("the record", file == '0' && index == 0 ? line : trim(line), longest_record);
  if (file == '0' && index == 0 && line.find_first_of(":;") == 0)
    fail(Exit::usage, "File 0 begins with its parameter record, not with a program");
  if (file == '0' && index > 0 && record.find_first_of(":;") != 0)
    fail(Exit::usage, "a program begins with : or ;, and an unused one is :9");
  if (file == '1' && !is_period(record) && !(index == 0 && record.find_first_of(":;") == 0)) {
    fail(Exit::usage, strf("{} is not a period such as 0700:0830, or : for never, or ; for always", quote(line)));
  }
  return record;
}

/// Reserved and unused bytes, if the reply has the enhanced layout.
std::optional<std::pair<std::size_t, std::size_t>> sizes_in(std::string_view reply) {
  if (reply.size() != 15 || !all_digits(reply.substr(1))) return {};
  return std::pair<std::size_t, std::size_t>(parse_integer(reply.substr(1, 6)).value(),
                                             parse_integer(reply.substr(7, 6)).value());
}

std::string file_status(Exchange& exchange, char address, char file) {
  return exchange.query(address, body_of(Command::file_status, std::string{file, rs}));
}

struct Pass {
  std::string data;
  bool troubled = false;
  bool cut_short = false;  ///< The CR that follows the last record has not come.
};

/// Only transactions can be alike for so many blocks.
bool has_no_end(char file, std::string_view data, std::string_view last_block) {
  constexpr int most_equal_blocks = 20;
  if (data.size() > largest_dump) return true;
  int equal = 0;
  for (; file != '9' && data.ends_with(last_block); ++equal) data.remove_suffix(last_block.size());
  return equal > most_equal_blocks;
}

Pass read_once(Exchange& exchange, char address, char file, Reporter& reporter) {
  Pass pass;
  for (int failures = 0;;) {
    const Heard heard = exchange.attempt(address, body_of(Command::read_file, std::string{file, rs}));
    if (heard.kind != Heard::Kind::data || heard.text.empty()) {
      if (heard.kind == Heard::Kind::accepted) exchange.confirm(address, body_of(Command::read_file));
      pass.troubled = pass.troubled || heard.kind != Heard::Kind::refused;
      if (++failures > exchange.settings().retries) Exchange::give_up(address, heard.kind);
      continue;
    }
    failures = 0;
    if (heard.text == std::string{can}) {
      pass.cut_short = !pass.data.empty();
      return pass;
    }
    pass.troubled = pass.troubled || pass.data.ends_with(heard.text);  // Our ACK may have been lost.
    pass.data += heard.text.substr(0, heard.text.find('\r'));
    if (heard.text.find('\r') != std::string::npos) return pass;
    if (has_no_end(file, pass.data, heard.text))
      fail(Exit::garbled, strf("{} sends file {} without end", terminal_name(address), file));
    if (heard.text.size() > 128 && pass.data.size() == heard.text.size())
      reporter.warn("with blocks over 128 bytes, a terminal may repeat data from one block in the next");
    reporter.progress(pass.data.size(), 0);
  }
}

/// False if the terminal will not take the frame, and a shorter one could be tried. `before` is the file's status.
bool add_block(Exchange& exchange, char address, const std::string& body, const std::string& before) {
  const char file = body[info(Command::add_records).bytes.size()];
  try {
    exchange.deliver(address, body, [&] {
      // In 7525 mode the reported sizes stop at 25,999, so they may not show whether the block arrived. Then the
      // status decides. It cannot be about the previous block, because we sent a 9A after that one.
      const Status status = exchange.settled_status(address);
      return (status.command() == body_of(Command::add_records) && (status.failed() || !sizes_in(before))) ||
             file_status(exchange, address, file) != before;
    });
  } catch (const Error& error) {
    if (error.code != Exit::refused || encode_command(address, body).size() <= shortest_frame) throw;
    return false;
  }
  exchange.confirm(address, body);
  return true;
}

/// That a record may go on in the next frame is assumed, so the file is read back. `parted` is what it would hold if
/// the terminal had ended the record with the frame. A terminal that will not show the file is believed.
void require_joined(Exchange& exchange, char address, char file, const std::string& parted, Reporter& reporter) {
  std::string found;
  failure_of(
      [&] {
        found = join(read_records(exchange, address, file, reporter), {&rs, 1}) + rs;
      },
      concerns_one_device);
  if (found.find(parted) == std::string::npos) return;
  fail(Exit::no_result,
       strf("{} has cut a record of file {} in two, because it took two frames", terminal_name(address), file),
       "Set FRAME_SIZE=255 in [dct], and load the file again");
}

}  // namespace

char require_file(std::string_view text, std::string_view allowed) {
  const std::string name = lower(text);
  if (name.size() != 1 || allowed.find(name[0]) == std::string_view::npos)
    fail(Exit::usage, strf("the file is {}, but must be one of {}", quote(text), allowed));
  return name[0];
}

std::string parse_file(char file, const TextFile& text) {
  Strings records;
  text.each_line([&](std::string_view line, int /*number*/) {
    // Messages are numbered by position, so there a blank line is a gap.
    if (file == '8' || !trim(line).empty()) records.push_back(checked_record(file, line, records.size()));
  });
  constexpr std::size_t least_messages = 10;
  while (records.size() > least_messages && records.back().empty()) records.pop_back();
  const auto require = [&](bool holds, std::string_view rule) {
    if (!holds) fail(Exit::usage, strf("{} has {}, but {}", text.name, counted(records.size(), "record"), rule));
  };
  if (file == '0')
    require(!records.empty() && records.size() <= 65, "File 0 has a parameter record and up to 64 programs");
  if (file == '8')
    require(records.size() >= least_messages && records.size() <= 1000, "File 8 has 10 to 1000 messages");
  if (file == 'a') {
    require(
        records.size() == 1 || (records.size() == 2 && std::max(records[0].size(), records[1].size()) <= keys_a_level),
        "a key map is one line of 160 characters, or two of 80");
    for (std::string& level : records) level.resize(2 * keys_a_level / records.size(), ' ');
    records = {join(records, "")};
  }
  std::string data;
  for (const std::string& record : records) data += record + rs;
  if (data.size() > largest_file)
    fail(Exit::usage, strf("{} has {} bytes, but a terminal's file holds {}", text.name, data.size(), largest_file));
  return data;
}

std::string allocation_text(std::size_t size, bool numeric, bool polled) {
  return strf("{:06}{}{}", size, numeric ? 0 : 1, polled ? 1 : 0);
}

void add_records(Exchange& exchange, char address, char file, std::string_view records, Reporter& reporter) {
  const std::string command = body_of(Command::add_records, {&file, 1});
  std::size_t& frame_size = exchange.settings().frame_size;
  Strings bodies = cut_into_bodies(command, records, frame_size);
  std::string_view rest = records;
  std::string parted;
  for (std::size_t i = 0; i < bodies.size();) {
    exchange.take_break();
    const std::string before = file_status(exchange, address, file);
    const bool taken = at_place(strf("file {}, after {} of {}", file, i, counted(bodies.size(), "block")),
                                [&] { return add_block(exchange, address, bodies[i], before); });
    if (!taken) {
      frame_size = std::max(shortest_frame, encode_command(address, bodies[i]).size() / 2);
      reporter.warn(strf("{} refuses a long frame, so it gets frames of {} bytes; see FRAME_SIZE in [dct]",
                         terminal_name(address), frame_size));
      bodies.resize(i);
      for (std::string& body : cut_into_bodies(command, rest, frame_size)) bodies.push_back(std::move(body));
      continue;
    }
    rest.remove_prefix(bodies[i].size() - command.size());
    if (parted.empty() && !bodies[i].ends_with(rs) && !rest.empty())
      parted = bodies[i].substr(command.size()) + rs + rest.front();
    reporter.progress(++i, bodies.size());
  }
  if (!parted.empty() && records.find(parted) == std::string_view::npos)
    require_joined(exchange, address, file, parted, reporter);
}

void delete_records(Exchange& exchange, char address, char file, std::string_view records) {
  const std::string command = body_of(Command::delete_records, {&file, 1});
  const auto all_were_there = [&](const std::string& body) {
    exchange.take_break();
    exchange.deliver(address, body);
    const Status status = exchange.settled_status(address);
    if (status.failed() && !status.found_no_record()) exchange.confirm(address, body);
    return !status.failed();
  };
  // What a terminal does with the records after a missing one is not known, so those are sent again one by one.
  Strings group;
  const auto send_group = [&] {
    if (!all_were_there(command + join(group, "")) && group.size() > 1) {
      for (const std::string& record : group) all_were_there(command + record);
    }
    group.clear();
  };
  for (const std::string& record : split(records, rs)) {
    if (record.empty()) continue;
    const std::string longer = strf("{}{}{}{}", command, join(group, ""), record, rs);
    if (!group.empty() && fitting("", longer, exchange.settings().frame_size) < longer.size()) send_group();
    group.push_back(record + rs);
  }
  if (!group.empty()) send_group();
}

void require_room(Exchange& exchange, char address, char file, std::string_view records) {
  const std::string status = file_status(exchange, address, file);
  const auto sizes = sizes_in(status);
  if (sizes && status[13] == '1' && sizes->first > 0 && sizes->first < records.size()) {
    fail(Exit::no_result,
         strf("the list has {} bytes, but file {} of {} has room for {}; the old list is kept", records.size(), file,
              terminal_name(address), sizes->first),
         "Load the whole folder again, which sizes each file anew");
  }
}

Strings read_records(Exchange& exchange, char address, char file, Reporter& reporter) {
  // What the terminal does after a lost block is unknown, so only a reading without trouble, or two that agree, count.
  constexpr int most_passes = 6;
  std::optional<std::string> last;
  for (int count = 0; count < most_passes; ++count) {
    exchange.status(address);
    const Pass pass = read_once(exchange, address, file, reporter);
    if (pass.data.empty()) exchange.confirm(address, body_of(Command::read_file));
    if ((pass.troubled || pass.cut_short) && last != pass.data) {
      last = pass.data;
      continue;
    }
    if (pass.cut_short) {
      fail(Exit::no_result,
           strf("{} stops after {} bytes of file {}, before its end", terminal_name(address), pass.data.size(), file));
    }
    Strings records = split(pass.data, rs);
    if (records.back().empty()) records.pop_back();
    return records;
  }
  fail(Exit::garbled, strf("no two readings of file {} of {} agreed", file, terminal_name(address)), "Check the line");
}

}  // namespace shopwire::dct
