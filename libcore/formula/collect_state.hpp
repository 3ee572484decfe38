#pragma once

#include "formula/download.hpp"

namespace shopwire::formula {

/// What is remembered about a device between two downloads.
struct CollectState {
  enum class Phase {
    saved,    ///< The records are saved, and still in the device.
    erasing,  ///< The erase may have been sent, so equal records in the device may be new scans.
    wiped,    ///< The user has erased something in the device since, and we do not know what.
  };

  /// The beginning of a file, in runs of equal records: a repeat that was kept last time may be absent now.
  struct Beginning {
    std::size_t runs = 0;
    std::size_t last_run = 0;  ///< How many records the last of them had.
    std::string fingerprint;

    static Beginning of(std::span<const std::string> records);
    /// How many of these records it covers; nothing unless they begin with it.
    std::optional<std::size_t> covers(std::span<const std::string> records) const;
  };

  struct SavedFile {
    Beginning saved;
    Phase phase = Phase::saved;
  };

  /// What follows a terminal's current record. Deleting that is not safe to repeat, and this shows whether it happened.
  struct Follower {
    enum class Kind { none, unknown, known };
    Kind kind = Kind::unknown;
    std::string fingerprint{};

    bool operator==(const Follower&) const = default;
  };

  /// For a download record by record.
  struct SavedRecord {
    std::string fingerprint;
    Follower follower;
    Phase phase = Phase::saved;
  };

  /// A file that was saved, and that the terminal in the cradle does not have. Another of that address may have it.
  struct AbsentFile {
    std::string name;
    SavedFile file;
    WallTime since;
  };

  std::map<std::string, SavedFile> files;
  std::optional<SavedRecord> current;
  /// The fingerprints of files that erasing left as they were, as it leaves tables.
  std::map<std::string, std::string> survivors;
  std::optional<Beginning> last_erased;  ///< What a satellite was last told to erase.
  std::string begun_in;  ///< The output that an unfinished download has begun, which must not be moved aside.
  std::optional<WallTime> wiped_at;      ///< When the user last erased the device without saving.
  bool unverified = false;               ///< Release 1.0.0 may have called records saved that it failed to write.
  std::vector<AbsentFile> absent_files;  ///< The oldest first.
  std::vector<SavedRecord> absent_records;
  /// Records that a satellite had again right after their erase: the old ones, or the same articles scanned anew. They
  /// are saved a second time only once the satellite has shown that it does erase.
  Strings doubted;

  /// Moves a file, if there is one of that name, or the current record to the absent ones. The oldest may be forgotten.
  void set_aside(const std::string& name, WallTime now);
  void set_current_aside();
  void note_survivor(const DeviceFile& file);
  bool has_survived(const DeviceFile& file) const;

  /// For an erase that no collector makes. Equal records that come after it may be new scans.
  void note_wipe(WallTime time);

  static CollectState from(const State& stored);
  State stored() const;
};

/// A device as the journal names it: "formula 3".
std::string journal_name(int address);

}  // namespace shopwire::formula
