#include <set>

#include "common/tables.hpp"
#include "dct/dct_program.hpp"
#include "dct/files.hpp"
#include "dct/list_changes.hpp"
#include "dct/value_list.hpp"
#include "records/change_guard.hpp"

namespace shopwire::app {
namespace {

using namespace dct;

char parse_list_number(std::string_view /*what*/, std::string_view text) {
  return require_file(text, validation_files);
}

class Load : public DctProgram {
  void declare(Options& options) override {
    constexpr Custom<char> list{parse_list_number};
    declare_address(options);
    options.value("replace", "N", replace_, list, "make FILE the whole of list N, 2 to 7");
    options.value("add", "N", add_, list, "add FILE's records to it");
    options.value("delete", "N", delete_, list, "delete them from it");
    options.value("column", "NAME", list_.column, Text{},
                  "the column of FILE that holds the values, or #N for the Nth");
    table_.declare(options);
    options.flag("force", force_,
                 "go past the limit MAX_DELETE, leave a list empty, or replace one that makes no sense");
    options.flag("fresh", fresh_, "load FOLDER's lists as they are, and forget what --add and --delete have changed");
    declare_save(options);
    declare_sequence(options);
    options.allow_assumed();
    options.dry_run();
    DctProgram::declare(options);
  }

  void run(Job& job) override {
    job.expect_arguments(1, 1);
    const std::string targets = addresses(job);
    std::vector lists{replace_, add_, delete_};
    std::erase(lists, std::nullopt);
    if (lists.size() > 1) fail(Exit::usage, "give one of --replace, --add and --delete");
    if (!lists.empty()) return change_list(job, targets, lists[0].value());
    const LoadPlan plan = load_plan(job, to_path(job.arguments[0]));
    if (job.options.dry_run) {
      for (const PlannedFile& each : plan.files)
        job.console.note(
            strf("dry run: file {}: {} bytes, allocated as {}", each.file, each.records.size(), each.allocation));
      return;
    }
    DctConnection connection(job, *this);
    for_each_terminal(targets, [&](char address) {
      load_terminal(connection.exchange(), connection.service(), connection.collector(), address, plan, job.console,
                    fresh_ ? KeptChanges::none : KeptChanges::single_records);
    });
  }

  void change_list(Job& job, const std::string& targets, char file) const {
    const std::string records =
        read_validation_file(file, table_.open(job, job.arguments[0], max_load_file), list_, job.console);
    if (records.empty() && !replace_) fail(Exit::usage, strf("{} has no records", job.arguments[0]));
    if (records.empty() && !force_)
      fail(Exit::usage, strf("{} has no records, and an empty list locks everybody out", job.arguments[0]),
           "If that is meant, pass --force");
    if (replace_) warn_of_odd_lengths(job.arguments[0], records_in(records), {}, job.console);
    if (job.options.dry_run) {
      const char* change = add_ ? "add" : "delete";
      return job.console.note(strf("dry run: would {} {} in file {}: {}", replace_ ? "replace" : change,
                                   counted(split(records, rs).size() - 1, "record"), file,
                                   quote(trim(shown_text(replace_all(records, {&rs, 1}, " "))))));
    }
    DctConnection connection(job, *this, replace_ ? JobLength::any : JobLength::brief);
    Exchange& exchange = connection.exchange();
    const OldLists old = replace_ ? check_replacing(job, connection, targets, file, records) : OldLists();
    for_each_terminal(targets, [&](char address) {
      ListChanges changes(connection.service(), address);
      if (!replace_) return change_records(job, exchange, changes, address, file, records);
      if (old.unread.contains(address) && old.unread.at(address).code != Exit::silent)
        throw Error(old.unread.at(address));
      changes.replace(file, records, real_wall_time());
      if (old.unread.contains(address)) throw Error(old.unread.at(address));
      const auto found = old.records.find(address);
      replace_list(exchange, connection.service(), address, file, records,
                   found == old.records.end() ? std::nullopt : std::optional(found->second), job.console);
      changes.note_sent({&file, 1});
    });
  }

  void change_records(Job& job, Exchange& exchange, ListChanges& changes, char address, char file,
                      const std::string& records) const {
    // Beside a terminal that cannot wait, the line is not held for as long as reading a list takes.
    const bool may_read = !exchange.settings().at_break;
    ListChanges before = changes;
    add_ ? changes.add(file, records) : changes.remove(file, records);
    const auto send = [&] {
      if (add_) return add_to_list(exchange, address, file, records, may_read, job.console);
      delete_from_list(exchange, address, file, records, may_read, force_, job.console);
    };
    // A change that is refused is not remembered.
    const auto refusal = failure_of(send, {Exit::usage, Exit::refused});
    if (!refusal && before.lags(file)) return changes.catch_up(exchange, may_read, job.console);
    if (!refusal) return changes.note_sent({&file, 1});
    before.store();
    throw Error(*refusal);
  }

  struct OldLists {
    std::map<char, std::string> records;
    std::map<char, Error> unread;  ///< The terminals that must be left alone.
  };

  /// Compares the new list with each terminal's, before any is changed.
  OldLists check_replacing(Job& job, DctConnection& connection, const std::string& targets, char file,
                           const std::string& records) const {
    ChangeGuard guard(job.config, force_, job.console);
    const Strings listed = split(records, rs);
    const std::set<std::string> kept(listed.begin(), listed.end());
    OldLists lists;
    for (const char address : targets) {
      if (connection.service().half_lists(address).find(file) != std::string::npos) continue;
      try {
        auto found = read_old_list(connection.exchange(), address, file, guard.limits_deleting(), force_, job.console);
        if (!found) continue;
        Strings& old = *found;
        const std::size_t total = old.size();
        warn_of_lost_zeros(strf("{}, file {}", terminal_name(address), file), records_in(records), old, job.console);
        lists.records[address] = old.empty() ? "" : join(old, {&rs, 1}) + rs;
        std::erase_if(old, [&](const std::string& record) { return kept.contains(record); });
        guard.check_deleting(strf("{}, file {}", terminal_name(address), file), old.size(), total, "record",
                             shown_text(join(old, ", ")));
      } catch (const Error& error) {
        if (!concerns_one_device(error)) throw;
        lists.unread.emplace(address, error);
      }
    }
    guard.enforce();
    return lists;
  }

  TableOptions table_;
  ListOptions list_;
  bool force_ = false;
  bool fresh_ = false;
  std::optional<char> replace_;
  std::optional<char> add_;
  std::optional<char> delete_;
};

}  // namespace

Tool dct_load() {
  return {.name = "dct-load",
          .summary = "load a terminal's files, or change one validation list",
          .usages = {"FOLDER [--address LIST]", "FILE --replace|--add|--delete N"},
          .details = R"(
FOLDER holds a text file for each of the terminal's files, with a record on each line. A name may go on after a dash, as
in 2-badges.txt:
  0.txt     the parameter record, then up to 64 programs (needed)
  1.txt     fast-clock periods, as 0700:0830
  2-7.txt   validation lists, which may also be .csv, .xlsx or .ods
  8.txt     10 to 1000 messages; a blank line is a gap (needed)
  a.txt     the key map of a Model 200
  e.txt     sent as it is
  plan.ini  optional settings

In the keys of plan.ini, f stands for a file's number, as in SIZE_2:
  SIZE_f      the bytes to reserve for that file
  NUMERIC_f   1 if it holds only digits, which then take half the room
  ALLOCATE_f  the exact text of the command that reserves the room (9B), in place of our guess
  POLLING     the text of the command that sets the queue mode (8); without it, File 0 sets the mode
  CFR         a custom function routine to load, as dct-cfr takes it

A list has one value on each line, or is a table whose values are in the first column or under a header such as badge,
tarjeta or record. --replace warns if more than a fifth of the old list would go; with MAX_DELETE, it refuses. If it
fails, it puts the old list back. --add and --delete are safe to repeat, and name a record that is not found or has an
odd length. A later load keeps their changes.

A load wipes the terminal, so the transactions that wait there are saved first. It sets the clock, and ends with the
terminal in service. Each list gets room to double in size, and transactions get the rest of the memory.)",
          .example = "dct-load clocking --address a-d\ndct-load new-staff.txt --add 2 --address a-d",
          .program = program<Load>()};
}

}  // namespace shopwire::app
