#pragma once

#include <map>

#include "formula/download.hpp"

namespace shopwire::formula {

/// Compares the passes of one download. A pass is one request for all of the records.
///
/// Frames have no number. When an acknowledgement is lost, the device sends its frame again, and that looks just like
/// twins: one article that was scanned twice. When we acknowledge a copy, we get ahead and can miss a frame. Neither is
/// likely to happen in the same place in another pass.
class Passes {
 public:
  /// With `one_file`, a terminal was asked for a file by its name.
  Passes(int address, const Settings& settings, bool one_file)
      : satellite_(is_satellite(address)), one_file_(one_file), settings_(settings) {}

  /// A pass is `whole` unless it broke off.
  void add(const Transfer& transfer, bool whole);
  std::vector<DeviceFile> files() const { return parse().files; }
  /// files(), and then any record that another pass had and they lack.
  std::vector<DeviceFile> all_that_came() const;

  /// The frames that follow an <EOF> which no count explains. Each is a heading, unless that <EOF> was a record.
  Strings doubtful_headings() const { return parse().doubtful_headings; }
  void reject_heading(const std::string& frame) { not_headings_.insert(frame); }

  /// The first file whose heading promised another number of records.
  std::optional<DeviceFile> miscounted() const;
  bool counted_by_device() const;
  /// Whether no frame can be missing.
  bool complete() const { return whole_ && !may_lack_frames_ && dropped_frames().empty(); }
  /// Whether it is also clear which equal frames are twins.
  bool settled() const;
  bool noisy() const { return noisy_; }
  /// Whether a satellite went on from where it was, and did not begin again.
  bool went_on() const { return !earlier_.empty(); }
  std::size_t twins() const;

 private:
  /// A run, and the lengths that it had in each pass. Noise adds a frame far more often than it hides one, but it can
  /// do both. So the length that was seen most often counts, and in a tie the longest.
  struct SeenRun : Run {
    explicit SeenRun(const Run& run) : Run(run), votes{{run.count, 1}} {}
    void see(std::size_t length);
    bool sure() const;
    std::size_t shortest() const { return votes.begin()->first; }

    std::map<std::size_t, std::size_t> votes;
  };

  struct Parsed {
    std::vector<DeviceFile> files;
    Strings doubtful_headings;
  };

  std::vector<SeenRun> without_end_mark(const Transfer& transfer, bool whole);
  bool begins_elsewhere(const std::vector<SeenRun>& runs, bool whole) const;
  bool ends_file(std::size_t index, Parsed& parsed) const;
  Parsed parse() const;
  Strings dropped_frames() const;

  bool satellite_;
  bool one_file_;
  const Settings& settings_;
  std::vector<SeenRun> earlier_;
  std::vector<SeenRun> best_;
  Strings seen_;  ///< Each frame of any pass that is no status word, once, in the order of arrival.
  std::set<std::string> seen_set_;
  std::set<std::string> damaged_;
  std::set<std::string> not_headings_;
  /// For a satellite's passes that had all of best_: how many more <EOF> than one ended each. Those may be records.
  std::vector<std::size_t> extra_end_marks_;
  bool whole_ = false;
  bool noisy_ = false;
  bool may_lack_frames_ = false;
};

/// "STOCK" for "STOCK-12". Any other name stays as it is.
std::string name_without_number(const std::string& name);

/// The name and the count in a heading.
DeviceFile file_for(std::string_view raw_heading, const Settings& settings);

}  // namespace shopwire::formula
