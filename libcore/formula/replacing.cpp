#include "formula/replacing.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "formula/batch.hpp"
#include "formula/collect_state.hpp"
#include "formula/loaded_tables.hpp"
#include "formula/passes.hpp"
#include "store/erasing.hpp"

namespace shopwire::formula {
namespace {

/// Time for a new program to start, before it is asked for its files.
constexpr Duration time_to_start = 500ms;

State remembered(const TableLoad& load, const std::string& name) {
  return load.journal == nullptr ? State{} : load.journal->state_of(name);
}

bool is_collected(const TableLoad& load, const DeviceFile& file) {
  const CollectState state = CollectState::from(remembered(load, journal_name(load.terminal)));
  const auto found = state.files.find(file.name);
  return found != state.files.end() && !state.unverified && found->second.phase == CollectState::Phase::saved &&
         found->second.saved.covers(file.records) == file.records.size();
}

/// For a file that the journal does not know. Another program, or an earlier release, may have loaded it.
bool passes_for_table(Exchange& exchange, const TableLoad& load, const DeviceFile& file) {
  std::set<std::string> incoming;
  for (const std::string& record : load.records) incoming.insert(without_filling(record));
  std::size_t kept = 0;
  for (const std::string& raw : file.records)
    kept += incoming.erase(without_filling(decompress(raw, exchange.settings().order)));
  Reporter nobody;
  const Download all = try_download(exchange, load.terminal, "", nobody);
  if (all.failure) throw Error(*all.failure);
  const auto is_it = [&](const DeviceFile& each) {
    return name_without_number(each.name) == name_without_number(file.name);
  };
  // Scans always come with a download of all files, and a terminal has a file for them.
  if (std::ranges::none_of(all.files, is_it)) return true;
  return all.files.size() > 1 && mostly(kept, file.records.size());
}

void require_replaceable(Exchange& exchange, const TableLoad& load) {
  const std::string name(trim(load.table.name));
  Reporter nobody;
  Download found = try_download(exchange, load.terminal, name, nobody);
  if (found.found_no_file()) return;
  // A terminal may have another way to say that it has no such file.
  if (found.failure && found.failure->code == Exit::refused) {
    found = try_download(exchange, load.terminal, "", nobody);
    std::erase_if(found.files,
                  [&](const DeviceFile& file) { return name_without_number(file.name) != name_without_number(name); });
  }
  if (found.failure) {
    Error error = *found.failure;
    if (error.code == Exit::refused || !found.files.empty())
      error.advice += strf("{}With --force, the file is replaced unread", error.advice.empty() ? "" : ". ");
    fail_at(strf("while looking for scans in {}", name), error);
  }
  const auto tables = LoadedTables::from(remembered(load, LoadedTables::journal_name(load.terminal)));
  for (const DeviceFile& file : found.files) {
    const std::optional<std::size_t> added = tables.added_to(file, exchange.settings());
    if (file.records.empty() || added == 0U || is_collected(load, file)) continue;
    if (!added && passes_for_table(exchange, load, file)) continue;
    fail(Exit::no_result,
         strf("the file {} of {} holds {} that may be unsaved scans, so it was not replaced", name,
              device_name(load.terminal), counted(file.records.size(), "record")),
         strf("If it is an earlier table, pass --force once. Otherwise give the table another name, or save them with "
              "'formula-download FILE --id {} --name {} --erase'",
              load.terminal, name));
  }
}

void remember_table(const TableLoad& load, Reporter& reporter) {
  if (load.journal == nullptr) return;
  const std::string name = LoadedTables::journal_name(load.terminal);
  auto tables = LoadedTables::from(load.journal->state_of(name));
  tables.add(load.table.name, load.records);
  if (const auto error = failure_of([&] { load.journal->store(name, tables.stored()); }))
    reporter.warn(strf("the table cannot be noted in the journal, so name it in TABLE: {}", error->cause));
}

/// Empty for a device that gives no download, as one without a program or a set-up may not.
RecordBatch whatever_it_holds(Exchange& exchange, int address, const RecordStyle& style) {
  Reporter nobody;
  const Download download = try_download(exchange, address, "", nobody);
  if (download.failure && !concerns_one_device(*download.failure)) throw Error(*download.failure);
  RecordBatch batch(address, exchange.settings(), style, real_wall_time());
  batch.add(download.files);
  return batch;
}

void write_copy(const RecordCopy& copy, const RecordBatch& batch, Reporter& reporter) {
  // An earlier copy may be all that is left of its records.
  if (const auto aside = move_aside_if_there(copy.file))
    reporter.note(strf("the earlier {} is now {}", show(copy.file), show(*aside)));
  write_file(copy.file, copy.style.framing().header + batch.text);
}

}  // namespace

void load_table(Exchange& exchange, const TableLoad& load, Reporter& reporter) {
  const auto look = [&] {
    if (!load.force) require_replaceable(exchange, load);
    if (load.before_replacing) load.before_replacing();
  };
  send_table(exchange, load.terminal, load.records, load.table, {look, [&] { remember_table(load, reporter); }},
             reporter);
}

bool delete_unsaved(Exchange& exchange, int address, const std::string& what, JournalFile* journal) {
  // The collectors would otherwise take the same records, scanned anew, for ones that they have saved.
  if (journal != nullptr) {
    CollectState state = CollectState::from(journal->state_of(journal_name(address)));
    state.note_wipe(real_wall_time());
    journal->store(journal_name(address), state.stored());
  }
  // A second try could meet another terminal in the cradle. A satellite stays, and erases only what it has sent.
  if (is_satellite(address) || what == "-") return delete_records(exchange, address, what);
  try {
    return delete_once(exchange, address, what);
  } catch (const Error& error) {
    if (error.code == Exit::unknown_outcome)
      exchange.send(address, Command::model);  // An empty cradle is Exit::silent.
    throw;
  }
}

void require_empty_satellite(Exchange& exchange, int satellite, const RecordCopy& copy, Reporter& reporter) {
  const RecordBatch held = whatever_it_holds(exchange, satellite, copy.style);
  if (held.text.empty() && held.hex.empty()) return;
  std::string advice = strf("Save them with 'formula-download FILE --id {} --erase', or pass --force", satellite);
  if (!whatever_it_holds(exchange, satellite, copy.style).text.starts_with(held.text)) {
    write_copy(copy, held, reporter);
    advice = strf("It does not send them a second time, so they are kept in {}", show(copy.file));
  }
  fail(Exit::no_result,
       strf("{} holds {}, which this could wipe; nothing was changed", device_name(satellite),
            counted(held.records.size(), "record")),
       advice);
}

void load_program_with_copy(Exchange& exchange, int terminal, const Strings& lines, const RecordCopy& copy,
                            Reporter& reporter) {
  const RecordBatch before = whatever_it_holds(exchange, terminal, copy.style);
  if (before.text.empty()) return load_program(exchange, terminal, lines, reporter);
  write_copy(copy, before, reporter);
  at_place(strf("the terminal's records are kept in {}", show(copy.file)),
           [&] { load_program(exchange, terminal, lines, reporter); });
  exchange.clock().sleep(time_to_start);
  if (whatever_it_holds(exchange, terminal, copy.style).text == before.text) return remove_file(copy.file);
  fail(Exit::no_result,
       strf("the program was sent, but {} no longer gives the records that it had", device_name(terminal)),
       strf("They are kept in {}", show(copy.file)));
}

}  // namespace shopwire::formula
