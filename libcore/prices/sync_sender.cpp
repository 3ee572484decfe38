#include <utility>

#include "base/format.hpp"
#include "maxima/blank.hpp"
#include "maxima/room.hpp"
#include "maxima/transfer.hpp"
#include "prices/sync_stages.hpp"

namespace shopwire::maxima {
namespace {

constexpr std::bitset<32> every_field{0xFFFFFFFF};

}  // namespace

Bytes SyncSender::ingredients_of(const PluTask& task) const {
  const std::string text = task.article != nullptr ? task.article->ingredients.value() : "";
  Bytes data(text.begin(), text.end());
  data.resize(plan_.ingredients_type.write_size - 1, ' ');
  data.push_back(0);
  return data;
}

std::vector<SyncChange> SyncSender::changes(const RecordType& type, int plu, const std::optional<Bytes>& old,
                                            const Bytes& wanted, std::bitset<32> fields) const {
  const Row before = old ? type.to_row({plan_.to, plu, *old}, plan_.charset) : Row{};
  const Row after = type.to_row({plan_.to, plu, wanted}, plan_.charset);
  std::vector<SyncChange> found;
  for (std::size_t index = 0; index < type.fields.size(); ++index) {
    const Column& column = type.fields[index].column;
    const std::size_t at = type.first_field() + index;
    const auto shown = [&](const std::string& value) {
      const auto amount = is_price(column.name) ? parse_integer(value) : std::nullopt;
      return amount ? amount_text(*amount, plan_.rules.decimals) : value;
    };
    if (old ? before[at] != after[at] : fields[index])
      found.push_back({plan_.to, plu, column.name, column.kind, old ? shown(before[at]) : "", shown(after[at])});
  }
  return found;
}

void SyncSender::show(const std::vector<SyncChange>& found, bool old_is_known) const {
  if (!listener_.shows_changes()) return;
  for (const SyncChange& change : found) {
    const auto shown = [&](const std::string& value) { return change.kind == Kind::text ? '"' + value + '"' : value; };
    listener_.show(strf("{} plu {} {}: {} -> {}", plan_.to, change.plu, change.field,
                        old_is_known ? shown(change.before) : "?", shown(change.after)));
  }
}

void SyncSender::note_arrival(const std::vector<SyncChange>& sent) const {
  for (const SyncChange& change : sent) {
    if (change.before != change.after) listener_.arrived(change);
  }
}

void SyncSender::put(Conversation& conversation, const RecordType& type, PluTask& task, const Bytes& wanted,
                     const std::optional<Bytes>& found, const std::function<void()>& done) {
  const bool deletes = task.article == nullptr;
  std::vector<SyncChange> differences = changes(type, task.plu, found, wanted, deletes ? 0 : every_field);
  if (!deletes) show(differences, found.has_value());
  if (!deletes && differences.empty() && !plan_.rules.full) return done();
  task.wrote = true;
  for (const SyncChange& change : differences) plan_.sends_new_accents |= !is_ascii(change.after);
  if (plan_.rules.dry_run) return done();
  in_flight_.push_back(std::move(differences));
  const bool verifies = plan_.rules.verify || (may_lack_plus_ && !deletes && task.found && is_zeros(*task.found));
  queue_write(conversation, type, task.plu, wanted, [this, done, verifies] {
    note_arrival(in_flight_.front());
    in_flight_.pop_front();
    if (!verifies) done();
  });
  if (verifies) queue_verify(conversation, type, {plan_.to, task.plu, wanted}, plan_.charset, done);
}

void SyncSender::sync_record(Conversation& conversation, PluTask& task) {
  if (task.article == nullptr)
    return put(conversation, plan_.plu_type, task, blank_plu(), task.found, [&task] { task.record_due = false; });
  // The fields that the list lacks are those just read, not remembered: someone may have changed them at the scale.
  if (!task.found) fail_refused(plan_.to, strf("plu {}", task.plu));
  const Bytes wanted = task.article->applied_to(plan_.plu_type, *task.found);
  put(conversation, plan_.plu_type, task, wanted, task.found, [this, &task, wanted] {
    plan_.state[task.plu].record = wanted;
    task.record_due = false;
  });
}

/// The old ingredients are read before anything is written, so that a failure leaves no new name above them.
void SyncSender::sync_plu(Conversation& conversation, PluTask& task) {
  const auto doubt_refusals = [&conversation] {
    for (Step& step : conversation.steps) step.doubts_refusal = step.request.place.segment > 0;
  };
  const auto write = [this, &conversation, &task, doubt_refusals](const std::optional<Bytes>& old_ingredients) {
    if (old_ingredients && !task.before) plan_.texts.add(plan_.ingredients_type, task.plu, *old_ingredients);
    if (task.record_due) sync_record(conversation, task);
    if (!task.ingredients_due) return;
    put(conversation, plan_.ingredients_type, task, ingredients_of(task), old_ingredients, [this, &task] {
      if (task.article != nullptr) plan_.state[task.plu].ingredients = fingerprint(task.article->ingredients.value());
      task.ingredients_due = false;
    });
    doubt_refusals();
  };
  // Reading them takes as long as writing them, so for a new PLU it is done only when asked for.
  const bool is_new = task.found && is_blank_plu(plan_.plu_type, {plan_.to, task.plu, *task.found});
  if (!task.ingredients_due || !task.found || (is_new && !plan_.rules.verify)) return write({});
  queue_read(conversation, plan_.ingredients_type, task.plu, write);
  doubt_refusals();
}

void SyncSender::finish(const PluTask& task) {
  ++(task.article == nullptr ? plan_.counts.deleted : task.wrote ? plan_.counts.sent : plan_.counts.unchanged);
  if (task.article == nullptr) {
    plan_.state.erase(task.plu);
    const Bytes& old = task.before.value().record;
    const std::string name =
        old.empty() ? "" : strf(" \"{}\"", plan_.plu_type.to_row({plan_.to, task.plu, old}, plan_.charset)[3]);
    if (listener_.shows_changes()) listener_.show(strf("{} plu {}{}: delete", plan_.to, task.plu, name));
  }
  ++next_;
  listener_.plu_done();
}

void SyncSender::finish_done_tasks() {
  while (next_ < started_ && !plan_.tasks[next_].record_due && !plan_.tasks[next_].ingredients_due)
    finish(plan_.tasks[next_]);
}

/// A PLU that reads as zeros may be empty, or past the scale's last. If the scale keeps the highest, it has them all.
void SyncSender::check_room(Conversation& conversation) {
  const PluTask* highest = nullptr;
  for (const PluTask& task : plan_.tasks) {
    const bool may_be_lacking = task.article != nullptr && task.found && is_zeros(*task.found);
    if (may_be_lacking && (highest == nullptr || task.plu > highest->plu)) highest = &task;
  }
  const Bytes record = highest != nullptr ? highest->article->applied_to(plan_.plu_type, *highest->found) : Bytes();
  may_lack_plus_ = highest != nullptr;
  if (highest == nullptr || text_length(record) == 0) return check_ingredients_room(conversation);
  queue_trial(conversation, Place::of(plan_.plu_type.file, highest->plu), record, [this, &conversation](bool kept) {
    may_lack_plus_ = !kept;
    check_ingredients_room(conversation);
  });
}

void SyncSender::check_ingredients_room(Conversation& conversation) {
  std::optional<Record> longest;
  for (const PluTask& task : plan_.tasks) {
    if (task.article == nullptr || !task.ingredients_due || !task.found) continue;
    if (may_lack_plus_ && is_zeros(*task.found)) continue;  // Such a PLU is read back anyway.
    Bytes text = ingredients_of(task);
    if (!longest || text_length(text) > text_length(longest->data))
      longest = Record{plan_.to, task.plu, std::move(text)};
  }
  if (longest) queue_ingredients_check(conversation, plan_.ingredients_type, *longest);
}

void SyncSender::step(Conversation& conversation) {
  if (!std::exchange(has_begun_, true) && !plan_.rules.dry_run) check_room(conversation);
  for (finish_done_tasks(); started_ < plan_.tasks.size() && conversation.steps.empty(); finish_done_tasks()) {
    PluTask& task = plan_.tasks[started_];
    // A PLU that the scale has refused to give ends the conversation, so the earlier ones must be through first.
    if (!task.found && next_ < started_) return;
    ++started_;
    sync_plu(conversation, task);
  }
}

void SyncSender::end(bool refused) {
  finish_done_tasks();
  // A write that got no answer may have arrived, and the next run would then have nothing to log.
  if (!refused && !in_flight_.empty()) note_arrival(in_flight_.front());
  in_flight_.clear();
  for (std::size_t index = next_; index < plan_.tasks.size(); ++index) {
    const PluTask& task = plan_.tasks[index];
    const bool refused_whole = index == next_ && refused && task.record_due;
    if (task.wrote && !refused_whole) continue;
    // A PLU that the scale refuses to delete is not in it.
    if (!task.before || (refused_whole && task.article == nullptr)) {
      plan_.state.erase(task.plu);
    } else {
      // When everything is compared, a PLU that was not reached stays unknown, so that the next run looks at it.
      plan_.state[task.plu] = plan_.compares_all() ? plan_.state[task.plu] : *task.before;
    }
  }
}

void SyncSender::show_from_memory() {
  while (next_ < plan_.tasks.size()) {
    PluTask& task = plan_.tasks[next_];
    if (task.article != nullptr && task.record_due) {
      const auto old = task.is_known() ? std::optional(task.before.value().record) : std::nullopt;
      const Bytes wanted = task.article->applied_to(plan_.plu_type, old.value_or(task.article->data));
      show(changes(plan_.plu_type, task.plu, old, wanted, task.article->given), old.has_value());
    }
    if (task.article != nullptr && task.ingredients_due)
      show(changes(plan_.ingredients_type, task.plu, {}, ingredients_of(task), every_field), false);
    task.wrote = true;
    finish(task);
  }
}

SyncResult SyncSender::result() const {
  SyncResult result = plan_.counts;
  for (const PluTask& task : plan_.tasks) result.lost += plan_.has_lost(task) ? 1 : 0;
  result.still_to_do = plan_.tasks.size() - next_;
  return result;
}

}  // namespace shopwire::maxima
