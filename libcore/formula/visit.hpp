#pragma once

#include "formula/collect.hpp"
#include "formula/loaded_tables.hpp"
#include "store/erasing.hpp"

namespace shopwire::formula {

/// Fewer different records than this may well have been scanned a second time, in the same order.
constexpr std::size_t too_many_for_chance = 3;

/// One collection from one device: what collecting whole files and collecting record by record both need.
///
/// Printing can wait for as long as a pipe is full. So the caller's events are held back until the erase is over. A
/// warning must be out before its records are saved, so after one the device is read again before it is erased.
class Visit : public Reporter {
 public:
  Visit(Exchange& line, Journal& output, Reporter& reporter, const CollectOptions& wanted);

  void warn(std::string_view message) override;
  void note(std::string_view message) override;
  void progress(std::size_t done, std::size_t total) override { reporter_.progress(done, total); }
  void warn_of_repeats(std::string_view why);

  /// Call these around reading the device.
  void begin_reading() { has_spoken_ = false; }
  void end_reading() { read_at_ = exchange.clock().now(); }
  /// When that reading ended; nothing if a message has been printed since it began.
  std::optional<Instant> seen_at() const { return has_spoken_ ? std::nullopt : read_at_; }

  /// Fails for a misreading, unless forced. Returns whether the bytes of each record must be kept.
  bool understand(std::span<const DeviceFile> files);
  RecordBatch new_batch() const;
  /// With `follows_look`, the output holds the batch's predecessors, and must stay where it is.
  void save(const RecordBatch& batch, bool follows_look = false);
  void remember();
  LoadedTables loaded_tables();

  void hold_event(std::function<void()> event) { events_.push_back(std::move(event)); }
  void release_events();

  Exchange& exchange;
  Journal& journal;
  const CollectOptions& options;
  const std::string device;  ///< As the journal names it.
  const std::string who;     ///< As messages name it.
  CollectState state;
  std::size_t saved_now = 0;
  std::size_t saved_earlier = 0;

 private:
  Reporter& reporter_;
  std::vector<std::function<void()>> events_;
  std::optional<Instant> read_at_;
  bool has_spoken_ = false;
};

void collect_files(Visit& visit);
/// Returns false if the terminal's open file is a table, or may be one. Its records are then left alone.
bool collect_records(Visit& visit, std::size_t limit);

/// What the erase of whole files has led to.
struct Aftermath {
  std::vector<DeviceFile> left{};  ///< What the device held at the last look.
  std::optional<Error> failure{};  ///< Why the files are still there. Another erase may yet succeed.
};

/// Takes the files that are not to be collected out of a download.
using FileFilter = std::function<void(std::vector<DeviceFile>&)>;

/// Erases the files, which have just been read and saved, and brings the visit's state up to date.
Aftermath erase_files(Visit& visit, const std::vector<DeviceFile>& files, const FileFilter& filter);

}  // namespace shopwire::formula
