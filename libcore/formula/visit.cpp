#include "formula/visit.hpp"

#include <utility>

#include "base/format.hpp"
#include "formula/misreading.hpp"

namespace shopwire::formula {

Visit::Visit(Exchange& line, Journal& output, Reporter& reporter, const CollectOptions& wanted)
    : exchange(line),
      journal(output),
      options(wanted),
      device(journal_name(wanted.address)),
      who(device_name(wanted.address)),
      state(CollectState::from(journal.recall(device))),
      reporter_(reporter) {
  journal.require_writable(device);
}

void Visit::warn(std::string_view message) {
  has_spoken_ = true;
  reporter_.warn(message);
}

void Visit::note(std::string_view message) {
  has_spoken_ = true;
  reporter_.note(message);
}

void Visit::warn_of_repeats(std::string_view why) {
  warn(strf("{} {}; both are kept, and they may be repeats", who, why));
}

bool Visit::understand(std::span<const DeviceFile> files) {
  const auto suspicion =
      suspect_reading(options.address, files, exchange.settings(), [&] { return journal.contents().text; });
  if (!suspicion) return false;
  const Misreading& misreading = suspicion->misreading;
  if (suspicion->is_firm) {
    require_understood(misreading, who, options.force, *this);
  } else {
    warn(strf("{}: {}, which may be chance; the bytes are kept in a .hex file. {} if the numbers are garbled", who,
              misreading.symptom, misreading.cure));
  }
  return true;
}

RecordBatch Visit::new_batch() const { return {options.address, exchange.settings(), options.style, options.clock()}; }

void Visit::save(const RecordBatch& batch, bool follows_look) {
  if (!batch.records.empty() || follows_look) {
    const bool goes_on = options.append || follows_look || saved_now > 0;
    if (!goes_on && !journal.is_output(state.begun_in)) journal.start_new_output();
    state.begun_in = journal.output_id();
  }
  state.wiped_at.reset();
  batch.warn_of_damage(*this, journal.output());
  journal.commit(device, {batch.text, batch.hex, device}, state.stored());
  saved_now += batch.records.size();
  if (!options.saved) return;
  hold_event([this, records = batch.records] {
    for (const Record& record : records) options.saved(record);
  });
}

void Visit::remember() { journal.remember(device, state.stored()); }

LoadedTables Visit::loaded_tables() {
  if (is_satellite(options.address)) return {};
  return LoadedTables::from(journal.recall(LoadedTables::journal_name(options.address)));
}

void Visit::release_events() {
  for (const auto& event : std::exchange(events_, {})) event();
}

}  // namespace shopwire::formula
