#pragma once

#include "store/append.hpp"
#include "store/state.hpp"

// The text of a journal file. docs/formats.md describes it.

namespace shopwire {

/// What a journal says. Each entry in the file says all of it, so only the last one counts.
struct JournalSnapshot {
  /// A device's records that are in the journal, and not yet known to be in the output.
  struct Waiting {
    std::string records;
    std::string hex;  ///< Lines for the hex file beside the output.
    Path output;      ///< The output that they were meant for, as OutputName::anchor() gives it.
    Framing framing;
    bool look = false;  ///< They come from a plain read, so the device keeps them.
  };

  /// The append that may have begun. It covers the first `size` bytes of a device's records or, with none, hex lines.
  struct Unfinished {
    std::string device;
    std::size_t size = 0;
    AppendPlan plan;
  };

  using Devices = std::map<std::string, State, std::less<>>;

  std::string line_name;  ///< The port or the scale that the journal belongs to.
  Devices devices;
  std::map<std::string, Waiting, std::less<>> waiting;
  std::optional<Unfinished> append;
  /// Only in the journal beside an output: the journals that have written to that output.
  std::vector<Path> links;
  /// The helper of the last finished append, which may still be on the disk. It is never written.
  Path spent_helper;

  bool empty() const { return devices.empty() && waiting.empty() && links.empty(); }
  /// The text that `append` covers.
  std::string_view appended_text() const;
  /// Ends `append`, of which so many bytes have arrived.
  void finish_append(std::size_t arrived);

  /// Paths are stored relative to the journal's own, so that a folder can be moved or copied whole.
  std::string line(const Path& journal) const;
  /// Reads a journal of any version.
  static JournalSnapshot last_in(std::string_view text, const Path& journal);
};

/// An empty value stands for no key, and an empty state for no device.
JournalSnapshot::Devices without_empty_values(JournalSnapshot::Devices devices);

/// Version 1 has keys such as "dct a queue": a device's name, and a key of its state.
std::pair<std::string, std::string> split_version_1_key(const std::string& key);
/// Is added to a state of version 1 that may call records saved which are not.
constexpr const char* unverified_key = "unverified";

constexpr std::string_view journal_version_line = "shopwire-journal 2\n";

// Short lines that amend the entry before them. Each begins with a line end, in case the line before is torn.

constexpr std::string_view finished_line = "\nfinished\n";
constexpr std::string_view unguarded_line = "\nunguarded\n";
/// Adds to the records of a device that already has some waiting.
std::string more_records_line(std::string_view device, std::string_view records);

}  // namespace shopwire
