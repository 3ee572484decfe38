#pragma once

#include <set>

#include "dct/load.hpp"

// Changes to a terminal's validation lists. They are remembered, so that a terminal which is loaded again, or a spare
// one, does not let in somebody who was deleted.

namespace shopwire::dct {

/// Records that each end with RS, one by one.
Strings records_in(std::string_view records);

/// The changes to one terminal's lists. Each is stored before it is sent, so it holds even for a terminal that is off.
class ListChanges {
 public:
  ListChanges(const Service& service, char address);

  void add(char file, std::string_view records);
  void remove(char file, std::string_view records);
  void replace(char file, std::string_view records, WallTime now);
  /// The plan with the changes in its lists. It forgets those that the plan has caught up with, and those not `kept`.
  LoadPlan apply_to(LoadPlan plan, KeptChanges kept, Reporter& reporter);
  /// Whether a change to that list may not have reached the terminal.
  bool lags(char file) const;
  /// Makes such changes again, but for a --replace. Unless it `may_read` the lists, that is done record by record.
  void catch_up(Exchange& exchange, bool may_read, Reporter& reporter);
  /// The terminal has all changes to those lists.
  void note_sent(std::string_view files);
  /// The functions above do this themselves. On a copy made before them, it takes their change back.
  void store();

 private:
  using Records = std::set<std::string>;

  Records records(char file, std::string_view kind) const;
  void set(char file, std::string_view kind, const Records& records);
  void move(char file, std::string_view records, std::string_view from, std::string_view to);
  void apply_to(PlannedFile& list, KeptChanges kept, Reporter& reporter);

  Path note_;
  char address_;
  State state_;
};

/// What `shopwire status` says of a terminal that may lack a change; otherwise empty. `note` is its lists_note().
std::string why_lists_lag(const Path& note);

/// Warns of each record whose length differs from that of most, among these and the `others` of their list.
void warn_of_odd_lengths(const std::string& where, const Strings& records, const Strings& others, Reporter& reporter);
/// Warns of records that are in `list` only with more or fewer leading zeros.
void warn_of_lost_zeros(const std::string& where, const Strings& records, const Strings& list, Reporter& reporter);

/// Adds the records that the list lacks, so it is safe to repeat. Unless it `may_read` the list, it deletes them first.
void add_to_list(Exchange& exchange, char address, char file, std::string_view records, bool may_read,
                 Reporter& reporter);
/// Deletes each copy of them, and warns of those that the list lacks. To empty the list takes `force`.
void delete_from_list(Exchange& exchange, char address, char file, std::string_view records, bool may_read, bool force,
                      Reporter& reporter);

}  // namespace shopwire::dct
