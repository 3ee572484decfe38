#include "formula/download.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "base/format.hpp"

namespace shopwire::formula {
namespace {

constexpr int most_passes = 8;
constexpr int most_broken_passes = 3;
/// A damaged acknowledgement makes a twin and no noise. Two passes sometimes have one in the same place.
constexpr int votes_for_twins = 3;

DeviceFile file_for(std::string_view raw_heading, const Settings& settings) {
  const std::string heading = printable(decompress(raw_heading, settings.order));
  const std::size_t dash = heading.rfind('-');
  const auto count = settings.heading_count && dash != std::string::npos
                         ? parse_integer(trim(std::string_view(heading).substr(dash + 1)))
                         : std::nullopt;
  if (!count) return {std::string(trim(heading)), {}, {}};
  return {std::string(trim(std::string_view(heading).substr(0, dash))), static_cast<std::size_t>(*count), {}};
}

/// A run, and the lengths that it had in each pass. Noise adds a frame far more often than it hides one, but it can do
/// both. So the length that was seen most often counts, and in a tie the longest.
struct SeenRun : Run {
  explicit SeenRun(const Run& run) : Run(run), votes{{run.count, 1}} {}

  void see(std::size_t length) {
    const std::size_t votes_now = ++votes[length];
    if (std::pair(votes_now, length) > std::pair(votes[count], count)) count = length;
  }

  bool sure(std::size_t needed) const { return votes.rbegin()->first == 1 || votes.at(count) >= needed; }

  std::map<std::size_t, std::size_t> votes;
};

/// The comparison of one device's downloads.
class Passes {
 public:
  Passes(int address, const Settings& settings) : satellite_(is_satellite(address)), settings_(settings) {}

  void add(const Transfer& transfer, bool whole) {
    std::vector<SeenRun> runs;
    for (const Run& run : runs_of(transfer.frames)) runs.emplace_back(run.text == "<EOF>" ? Run{run.text} : run);
    if (satellite_ && whole) runs.pop_back();
    noisy_ = noisy_ || transfer.troubled || !whole;
    const auto same_text = [](const Run& a, const Run& b) { return a.text == b.text; };
    const auto common = static_cast<std::size_t>(
        std::mismatch(best_.begin(), best_.end(), runs.begin(), runs.end(), same_text).first - best_.begin());
    const bool begins_anew = common == 0 && !runs.empty();
    if (satellite_ && !best_.empty() && (begins_anew || (whole && common == runs.size() && common < best_.size()))) {
      // It has gone on from where it was, and will not send the earlier records again. They must not be dropped.
      earlier_.insert(earlier_.end(), best_.begin(), best_.end());
      best_.clear();
    } else if (!whole && runs.size() <= best_.size()) {
      return;
    }
    const bool agrees = common == best_.size();
    for (std::size_t i = 0; agrees && i < common; ++i) {
      // The last run may have been cut short, or a satellite may have received another twin since.
      if (i + 1 == common && (satellite_ || !whole_) && runs[i].count > best_[i].count) continue;
      noisy_ = noisy_ || runs[i].count != best_[i].count;
      best_[i].see(runs[i].count);
      runs[i] = best_[i];
    }
    const bool had_whole = std::exchange(whole_, whole);
    best_ = std::move(runs);
    // Asking again skips a frame if the acknowledgements are out of step. A count rules that out, unless a repeat makes
    // up for it. And two whole downloads that differ leave open which is right.
    const bool has_twins = std::any_of(best_.begin(), best_.end(), [](const Run& run) { return run.count > 1; });
    const bool proven = !has_twins && !files().empty() && counted_by_device();
    may_lack_frames_ = had_whole ? !agrees : transfer.troubled && !proven;
  }

  std::vector<DeviceFile> files() const {
    std::vector<DeviceFile> found(satellite_ ? 1 : 0);
    bool in_file = satellite_;
    for (const auto* part : {&earlier_, &best_}) {
      for (const SeenRun& run : *part) {
        if (!satellite_ && (run.text == "<EOF>" || run.text == "<EOT>" || (!in_file && run.text == "<FNF>"))) {
          in_file = false;
          continue;
        }
        if (!in_file) found.push_back(file_for(run.text, settings_));
        // A frame that equals the heading is a record only if every pass had it.
        const std::size_t count = in_file ? run.count : run.votes.begin()->first - 1;
        found.back().records.insert(found.back().records.end(), count, run.text);
        in_file = true;
      }
    }
    return found;
  }

  /// The first file whose heading promised another number of records.
  std::optional<DeviceFile> miscounted() const {
    for (DeviceFile& file : files()) {
      if (file.promised && *file.promised != file.records.size()) return std::move(file);
    }
    return {};
  }

  bool counted_by_device() const {
    const std::vector<DeviceFile> all = files();
    return std::all_of(all.begin(), all.end(), [](const DeviceFile& file) { return file.promised.has_value(); });
  }

  bool complete() const { return whole_ && !may_lack_frames_; }

  bool settled() const {
    const auto sure = [&](const SeenRun& run) { return run.sure(votes_for_twins); };
    return complete() && !miscounted() && (counted_by_device() || std::all_of(best_.begin(), best_.end(), sure));
  }

  bool noisy() const { return noisy_; }
  bool went_on() const { return !earlier_.empty(); }

  std::size_t twins() const {
    std::size_t count = 0;
    for (const auto* part : {&earlier_, &best_}) {
      for (const Run& run : *part) count += run.count - 1;
    }
    return count;
  }

 private:
  bool satellite_;
  const Settings& settings_;
  std::vector<SeenRun> earlier_;
  std::vector<SeenRun> best_;
  bool whole_ = false;
  bool noisy_ = false;
  bool may_lack_frames_ = false;
};

/// A terminal may remember what it has sent, also to a job that died, so every download begins with this.
void reset_index(Exchange& exchange, int address) {
  try {
    exchange.ask(address, "0#");
  } catch (const Error& error) {
    if (error.code != Exit::refused) throw;  // A terminal without the command has no such memory.
  }
}

void take_pass(Exchange& exchange, int address, const std::string& name, Transfer& transfer) {
  if (!is_satellite(address)) reset_index(exchange, address);
  const auto is_last = [&](std::string_view frame) {
    return frame == (is_satellite(address) ? "<EOF>" : "<EOT>") ||
           (!is_satellite(address) && frame == "<FNF>" && transfer.frames.size() == 1);
  };
  exchange.receive_all(address, "0" + (name.empty() ? "*" : padded_name(name)), is_last, transfer);
  if (!name.empty() && transfer.frames.front() == "<FNF>") fail_answer(address, "the download of " + name, "<FNF>");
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

std::string padded_name(std::string_view name) {
  const auto plain = [](char c) { return c >= ' ' && c <= '~'; };
  if (name.empty() || name.size() > 32 || name.find_first_of("*+#-$ ") == 0 ||
      !std::all_of(name.begin(), name.end(), plain)) {
    fail(Exit::usage, strf("{} is not a name for a terminal's file", cite(name)));
  }
  return pad_end(name, 8);
}

std::vector<DeviceFile> download(Exchange& exchange, int address, const std::string& name, Reporter& reporter) {
  Passes passes(address, exchange.settings());
  int broken = 0;
  for (int pass = 0;
       pass < most_passes && !passes.settled() && (passes.noisy() || pass < votes_for_twins || !passes.complete());
       ++pass) {
    Transfer transfer;
    try {
      take_pass(exchange, address, name, transfer);
      passes.add(transfer, true);
    } catch (const Error& error) {
      const bool line_trouble = error.code == Exit::silent || error.code == Exit::garbled;
      if (!line_trouble || (transfer.frames.empty() && pass == 0) || ++broken == most_broken_passes) throw;
      passes.add(transfer, false);
    }
  }
  if (const auto file = passes.miscounted(); file && passes.complete()) {
    fail(passes.noisy() ? Exit::garbled : Exit::no_result,
         strf("the heading of {} in {} promises {}, but {} came", cite(file->name), device_name(address),
              counted(*file->promised, "record"), file->records.size()),
         "Nothing was erased. If that number is no count on this terminal, set HEADING_COUNT=0 in [formula]");
  }
  if (!passes.complete())
    fail(Exit::garbled, strf("no two downloads from {} agreed", device_name(address)),
         "Nothing was erased. Check the line");
  if (passes.twins() > 0 && !passes.counted_by_device() && (passes.noisy() || !passes.settled())) {
    reporter.warn(
        strf("{}: the line was noisy, and {} equal the one before; all are kept, though a repeat among them cannot be "
             "ruled out",
             device_name(address), counted(passes.twins(), "record")));
  }
  if (passes.went_on()) {
    reporter.warn(
        strf("{} began anew with other records; all are kept, and some may be repeats", device_name(address)));
  }
  std::vector<DeviceFile> files = passes.files();
  for (const DeviceFile& file : files) check_digit_order(address, file.records, exchange.settings(), reporter);
  return files;
}

Strings current_records(Exchange& exchange, int address, int count) {
  const auto once = [&] {
    Transfer transfer;
    exchange.receive_all(
        address, count == 1 ? "0+" : strf("0+{:06}", count),
        [](std::string_view frame) { return frame == "<EOT>" || frame == "<FNF>"; }, transfer);
    std::erase_if(transfer.frames,
                  [](const std::string& frame) { return frame == "<EOF>" || frame == "<EOT>" || frame == "<FNF>"; });
    if (count == 1 && runs_of(transfer.frames).size() == 1) transfer.frames.resize(1);
    return transfer.frames;
  };
  Strings records = once();
  // Reading does not move the pointer, so equal records in a row can be checked by reading again.
  for (int pass = 1; pass < most_passes &&
                     (runs_of(records).size() < records.size() || records.size() > static_cast<std::size_t>(count));
       ++pass) {
    const Strings before = std::exchange(records, once());
    if (before == records) break;
  }
  if (records.size() > static_cast<std::size_t>(count))
    fail(Exit::garbled,
         strf("{} sent {} when asked for {}", device_name(address), counted(records.size(), "record"), count));
  return records;
}

bool delete_records(Exchange& exchange, int address, std::string_view what) {
  Transfer transfer;
  try {
    // An end mark may be the download's, sent again because its acknowledgement was lost.
    const auto is_last = [](std::string_view frame) {
      return frame != "<WAI>" && frame != "<EOF>" && frame != "<EOT>";
    };
    exchange.receive_all(address, strf("1{}", what), is_last, transfer, what == "-" ? Repeat::never : Repeat::safe);
  } catch (const Error& error) {
    if (what != "-" || (error.code != Exit::garbled && error.code != Exit::silent)) throw;
    fail(Exit::unknown_outcome, "whether the record was deleted is unknown: " + error.cause);
  }
  const std::string& answer = transfer.frames.back();
  if (answer != "<DEL>" && answer != "<CLR>" && answer != "<FNF>") fail_answer(address, "the deletion", answer);
  return answer != "<FNF>";
}

}  // namespace shopwire::formula
