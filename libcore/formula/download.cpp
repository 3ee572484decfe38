#include "formula/download.hpp"

#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "formula/passes.hpp"

namespace shopwire::formula {
namespace {

constexpr int most_passes = 8;
constexpr int most_broken_passes = 3;
constexpr int passes_on_a_quiet_line = 3;

/// A terminal may remember what it has sent, also to a job that died, so every download begins with this.
void reset_index(Exchange& exchange, int address) {
  // A terminal without the command has no such memory, and may even stay silent. That must not be taken for granted on
  // a line that loses frames, so the terminal has to answer another command before and after its silence.
  for (int round = 0; round < 2 && exchange.settings().reset_index; ++round) {
    if (exchange.offer(address, body_of(Command::reset_index))) return;
    exchange.send(address, Command::model);
  }
}

Ending ending_of_download(int address, const Strings& frames) {
  const std::string& last = frames.back();
  if (is_satellite(address)) return last == Status::end_of_file ? Ending::probably : Ending::no;
  if (frames.size() == 1 && (last == Status::end_of_transfer || last == Status::no_file)) return Ending::surely;
  if (frames.size() == 1 && last == Status::end_of_file) return Ending::perhaps;
  if (last != Status::end_of_transfer) return Ending::no;
  const std::string& before = frames[frames.size() - 2];
  return before == Status::end_of_file || before == Status::end_of_transfer ? Ending::probably : Ending::perhaps;
}

void take_pass(Exchange& exchange, int address, const std::string& name, Transfer& transfer) {
  if (!is_satellite(address)) reset_index(exchange, address);
  exchange.receive_records(
      address, body_of(Command::download, name.empty() ? "*" : padded_name(name)),
      [&](const Strings& frames) { return ending_of_download(address, frames); }, transfer);
  if (!name.empty() && transfer.frames.front() == Status::no_file)
    fail_answer(address, "the download of " + name, word(Status::no_file));
}

/// Returns false if `is_known` says that the first pass is enough.
bool take_passes(Exchange& exchange, int address, const std::string& name, Passes& passes, Reporter& reporter,
                 const std::function<bool(const std::vector<DeviceFile>&)>& is_known) {
  int broken = 0;
  std::size_t last_frames = 0;
  const auto show_progress = [&](const Strings& frames) {
    const std::size_t promised =
        is_satellite(address) ? 0 : file_for(frames.front(), exchange.settings()).promised.value_or(0);
    const std::size_t expected = last_frames > 0 ? last_frames : promised;
    reporter.progress(frames.size() - 1, frames.size() <= expected + 1 ? expected : 0);
  };
  for (int pass = 0; pass < most_passes && !passes.settled(); ++pass) {
    if (pass >= passes_on_a_quiet_line && !passes.noisy() && passes.complete()) break;
    Transfer transfer{.frames = {}, .on_frame = show_progress};
    try {
      take_pass(exchange, address, name, transfer);
      passes.add(transfer, true);
      last_frames = transfer.frames.size() - 1;
      if (pass == 0 && !passes.settled() && !passes.noisy() && is_known && is_known(passes.files())) return false;
    } catch (const Error& error) {
      passes.add(transfer, false);
      const bool line_trouble =
          (error.code == Exit::silent || error.code == Exit::garbled) && error.kind != Failure::endless;
      if (!line_trouble || (transfer.frames.empty() && pass == 0) || ++broken == most_broken_passes) throw;
    }
  }
  return true;
}

bool has_file(Exchange& exchange, int terminal, const std::string& name) {
  for (int tries = 1;; ++tries) {
    try {
      Transfer transfer;
      take_pass(exchange, terminal, name, transfer);
      return transfer.frames.front() != Status::end_of_transfer;
    } catch (const Error& error) {
      if (error.code == Exit::refused || error.code == Exit::usage) return false;
      if ((error.code != Exit::silent && error.code != Exit::garbled) || tries == most_broken_passes) throw;
    }
  }
}

/// Where an <EOF> may be a record, asks the terminal whether what follows it is the name of a file.
void check_headings(Exchange& exchange, int terminal, Passes& passes) {
  std::set<std::string> checked;
  for (bool changed = true; std::exchange(changed, false);) {
    for (const std::string& frame : passes.doubtful_headings()) {
      if (!checked.insert(frame).second) continue;
      const std::string name = file_for(frame, exchange.settings()).name;
      const auto is_file = [&](const std::string& each) {
        return !each.empty() && each.find('|') == std::string::npos && has_file(exchange, terminal, each);
      };
      if (is_file(name) || (name_without_number(name) != name && is_file(name_without_number(name)))) continue;
      passes.reject_heading(frame);
      changed = true;
    }
  }
}

void require_whole(const Passes& passes, int address) {
  if (!passes.complete())
    fail(Exit::garbled, strf("no two downloads from {} agreed", device_name(address)), "Check the line");
  if (const auto file = passes.miscounted()) {
    fail(passes.noisy() ? Exit::garbled : Exit::no_result,
         strf("the heading of {} in {} promises {}, but {} came", quote(file->name), device_name(address),
              counted(*file->promised, "record"), file->records.size()),
         "Nothing was erased. If that number is no count on this terminal, set HEADING_COUNT=0 in [formula]");
  }
}

bool is_end_mark(const std::string& frame) {
  return frame == Status::end_of_file || frame == Status::end_of_transfer || frame == Status::no_file;
}

/// One request for a terminal's current records. The result is `doubtful` if it may hold a repeat or a stray end mark.
DeviceFile read_current(Exchange& exchange, int address, std::size_t count, const std::function<Strings()>& current,
                        bool& doubtful) {
  const auto is_end = [](const std::string& frame) {
    return frame == Status::end_of_transfer || frame == Status::no_file;
  };
  const auto ending = [&](const Strings& frames) {
    return !is_end(frames.back()) ? Ending::no : frames.size() > count ? Ending::surely : Ending::probably;
  };
  Transfer transfer;
  exchange.receive_records(address, body_of(Command::current_records, count == 1 ? "" : strf("{:06}", count)), ending,
                           transfer);
  Strings records = std::move(transfer.frames);
  const bool is_missing = records.size() == 1 && records.back() == Status::no_file;
  records.pop_back();
  if (!records.empty() && records.back() == Status::end_of_file && (count > 1 || records.size() > 1))
    records.pop_back();
  // Several records may come under a heading. A single one never does, so the current record shows where they begin.
  if (count > 1 && !records.empty() && !is_end_mark(records.front())) {
    const Strings first = current();
    const auto start = first.empty() ? records.end() : std::ranges::find(records, first.front());
    const std::span before(records.begin(), start);
    if (runs_of(before).size() == 1 && (first.empty() || start != records.end())) records.erase(records.begin(), start);
  }
  if (count == 1 && runs_of(records).size() == 1) records.resize(1);
  doubtful = (count > 1 && transfer.troubled) || runs_of(records).size() < records.size() || records.size() > count ||
             std::ranges::any_of(records, is_end_mark);
  return {{}, {}, std::move(records), std::move(transfer.damaged), is_missing};
}

DeviceFile settled_current(Exchange& exchange, int address, int count, const std::function<Strings()>& current) {
  const auto wanted = static_cast<std::size_t>(count);
  bool doubtful = false;
  DeviceFile file = read_current(exchange, address, wanted, current, doubtful);
  // Reading does not move the pointer, so a doubt can be settled by reading again.
  for (int pass = 1; pass < most_passes && doubtful; ++pass) {
    const DeviceFile before = std::exchange(file, read_current(exchange, address, wanted, current, doubtful));
    if (before.records == file.records) break;
  }
  if (file.records.size() > wanted)
    fail(Exit::garbled,
         strf("{} sent {} when asked for {}", device_name(address), counted(file.records.size(), "record"), count));
  return file;
}

bool send_deletion(Exchange& exchange, int address, std::string_view what, Repeat repeat) {
  const std::string body = body_of(Command::erase, what);
  Transfer transfer;
  try {
    // An end mark may be the download's, sent again because its acknowledgement was lost.
    const auto is_last = [](std::string_view frame) {
      return frame != Status::wait && frame != Status::end_of_file && frame != Status::end_of_transfer;
    };
    exchange.receive_all(address, body, is_last, transfer, repeat);
  } catch (const Error& error) {
    if (repeat == Repeat::safe || (error.code != Exit::garbled && error.code != Exit::silent)) throw;
    fail(Exit::unknown_outcome, "whether anything was deleted is unknown: " + error.cause);
  }
  const std::string& answer = transfer.frames.back();
  if (answer != Status::deleted && answer != Status::cleared && answer != Status::no_file)
    fail_answer(address, "the deletion", answer);
  return answer != Status::no_file;
}

}  // namespace

std::vector<Run> runs_of(std::span<const std::string> frames) {
  std::vector<Run> runs;
  for (const std::string& frame : frames) {
    if (runs.empty() || runs.back().text != frame) {
      runs.push_back({frame});
    } else {
      ++runs.back().count;
    }
  }
  return runs;
}

const DeviceFile* find_file(const std::vector<DeviceFile>& files, std::string_view name) {
  const auto found = std::ranges::find(files, name, &DeviceFile::name);
  return found == files.end() ? nullptr : &*found;
}

std::string padded_name(std::string_view name) {
  const auto plain = [](char c) { return c >= ' ' && c <= '~'; };
  if (name.empty() || name.size() > 32 || name.find_first_of("*+#-$ ") == 0 || !std::ranges::all_of(name, plain)) {
    fail(Exit::usage, strf("{} is not a name for a terminal's file", quote(name)));
  }
  return pad_end(name, 8);
}

Download try_download(Exchange& exchange, int address, const std::string& name, Reporter& reporter) {
  Download download = download_unless_known(exchange, address, name, reporter, {}).value();
  for (const DeviceFile& file : download.files) {
    if (!download.failure) check_digit_order(address, file.records, exchange.settings(), reporter);
  }
  return download;
}

Strings table_names(std::string_view tables) {
  Strings names;
  for (const std::string& name : split(tables, ',')) {
    if (!trim(name).empty()) names.emplace_back(trim(name));
  }
  return names;
}

bool names_table(std::string_view tables, std::string_view file) {
  return std::ranges::count(table_names(tables), file) > 0;
}

void drop_table(std::vector<DeviceFile>& files, const std::string& table) {
  std::erase_if(files, [&](const DeviceFile& file) {
    return names_table(table, file.name) || names_table(table, name_without_number(file.name));
  });
}

void warn_of_several(const std::vector<DeviceFile>& files, int address, Reporter& reporter) {
  Strings named;
  for (const DeviceFile& file : files) {
    if (!file.records.empty()) named.push_back(strf("{} ({})", file.name, counted(file.records.size(), "record")));
  }
  if (named.size() < 2) return;
  reporter.warn(
      strf("{} sent several files, which all go into one: {}. Choose one with --name or NAME, or name a loaded table "
           "in TABLE",
           device_name(address), join(named, ", ")));
}

std::optional<Download> download_unless_known(Exchange& exchange, int address, const std::string& name,
                                              Reporter& reporter,
                                              const std::function<bool(const std::vector<DeviceFile>&)>& is_known) {
  Passes passes(address, exchange.settings(), !name.empty());
  try {
    if (!take_passes(exchange, address, name, passes, reporter, is_known)) return {};
    if (passes.complete()) check_headings(exchange, address, passes);
    require_whole(passes, address);
  } catch (const Error& error) {
    return Download{passes.all_that_came(), error};
  }
  if (passes.twins() > 0 && !passes.counted_by_device() && (passes.noisy() || !passes.settled())) {
    reporter.warn(
        strf("{}: {}, and {} equal the one before; all are kept, though a repeat among them cannot be ruled out",
             device_name(address), passes.noisy() ? "the line was noisy" : "its downloads kept changing",
             counted(passes.twins(), "record")));
  }
  if (passes.went_on()) {
    reporter.warn(
        strf("{} began anew with other records; all are kept, and some may be repeats", device_name(address)));
  }
  std::vector<DeviceFile> files = passes.files();
  for (DeviceFile& file : files) {
    if (!file.promised && file.name.ends_with(strf("-{}", file.records.size())) && files.size() == 1)
      file.name = name_without_number(file.name);
  }
  return Download{std::move(files)};
}

DeviceFile current_file(Exchange& exchange, int address, int count, const Strings& current) {
  return settled_current(exchange, address, count, [&] { return current; });
}

DeviceFile current_file(Exchange& exchange, int address, int count) {
  DeviceFile file =
      settled_current(exchange, address, count, [&] { return current_file(exchange, address, 1).records; });
  // One end mark may be a record, or a copy of the mark that an empty terminal sends. Asking for two records tells.
  const bool only_end_mark = count == 1 && file.records.size() == 1 && is_end_mark(file.records[0]);
  if (only_end_mark && current_file(exchange, address, 2, file.records).records.empty()) return {};
  return file;
}

bool delete_records(Exchange& exchange, int address, std::string_view what) {
  return send_deletion(exchange, address, what, find_command(body_of(Command::erase, what))->repeat);
}

bool delete_once(Exchange& exchange, int address, std::string_view what) {
  return send_deletion(exchange, address, what, Repeat::never);
}

}  // namespace shopwire::formula
