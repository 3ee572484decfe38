#include "prices/sync.hpp"

#include <utility>

#include "base/format.hpp"
#include "maxima/blank.hpp"
#include "maxima/room.hpp"
#include "records/amount.hpp"

// The half of ScaleSync that sends.

namespace shopwire::maxima {
namespace {

constexpr std::bitset<32> every_field{0xFFFFFFFF};

}  // namespace

Bytes ScaleSync::ingredients_of(const Task& task) const {
  const std::string text = task.article != nullptr ? task.article->ingredients.value() : "";
  Bytes data(text.begin(), text.end());
  data.resize(ingredients_type_.write_size - 1, ' ');
  data.push_back(0);
  return data;
}

std::vector<SyncChange> ScaleSync::changes(const RecordType& type, int plu, const std::optional<Bytes>& old,
                                           const Bytes& wanted, std::bitset<32> fields) const {
  const Row before = old ? type.to_row({to_, plu, *old}, charset_) : Row{};
  const Row after = type.to_row({to_, plu, wanted}, charset_);
  std::vector<SyncChange> found;
  for (std::size_t index = 0; index < type.fields.size(); ++index) {
    const Column& column = type.fields[index].column;
    const std::size_t at = type.first_field() + index;
    const auto shown = [&](const std::string& value) {
      const auto amount = is_price(column.name) ? parse_integer(value) : std::nullopt;
      return amount ? amount_text(*amount, options_.decimals) : value;
    };
    if (old ? before[at] != after[at] : fields[index])
      found.push_back({to_, plu, column.name, column.kind, old ? shown(before[at]) : "", shown(after[at])});
  }
  return found;
}

void ScaleSync::announce(const std::vector<SyncChange>& found, bool old_is_known) const {
  if (!options_.on_change) return;
  for (const SyncChange& change : found) {
    const auto shown = [&](const std::string& value) { return change.kind == Kind::text ? '"' + value + '"' : value; };
    options_.on_change(strf("{} plu {} {}: {} -> {}", to_.str(), change.plu, change.field,
                            old_is_known ? shown(change.before) : "?", shown(change.after)));
  }
}

void ScaleSync::log_changes(const std::vector<SyncChange>& sent) const {
  for (const SyncChange& change : sent) {
    if (options_.on_sent && change.before != change.after) options_.on_sent(change);
  }
}

void ScaleSync::put(Conversation& conversation, const RecordType& type, Task& task, const Bytes& wanted,
                    const std::optional<Bytes>& found, const std::function<void()>& done) {
  const bool deletes = task.article == nullptr;
  std::vector<SyncChange> differences = changes(type, task.plu, found, wanted, deletes ? 0 : every_field);
  if (!deletes) announce(differences, found.has_value());
  if (!deletes && differences.empty() && !options_.full) return done();
  task.wrote = true;
  if (options_.dry_run) return done();
  in_flight_.push_back(std::move(differences));
  const bool verifies = options_.verify || (may_lack_plus_ && !deletes && task.found && is_zeros(*task.found));
  queue_write(conversation, type, task.plu, wanted, [this, done, verifies] {
    log_changes(in_flight_.front());
    in_flight_.pop_front();
    if (!verifies) done();
  });
  if (verifies) queue_verify(conversation, type, {to_, task.plu, wanted}, charset_, done);
}

void ScaleSync::sync_record(Conversation& conversation, Task& task) {
  if (task.article == nullptr)
    return put(conversation, plu_type_, task, blank_plu(), task.found, [&task] { task.record_due = false; });
  // The fields that the list lacks are those just read, not remembered: someone may have changed them at the scale.
  if (!task.found) fail_refused(to_, strf("plu {}", task.plu));
  const Bytes wanted = task.article->applied_to(plu_type_, *task.found);
  put(conversation, plu_type_, task, wanted, task.found, [this, &task, wanted] {
    state_[task.plu].record = wanted;
    task.record_due = false;
  });
}

/// The old ingredients are read before anything is written, so that a failure leaves no new name above them.
void ScaleSync::sync_plu(Conversation& conversation, Task& task) {
  const auto doubt_refusals = [&conversation] {
    for (Step& step : conversation.steps) step.doubts_refusal = step.request.place.segment > 0;
  };
  const auto write = [this, &conversation, &task, doubt_refusals](const std::optional<Bytes>& old_ingredients) {
    if (task.record_due) sync_record(conversation, task);
    if (!task.ingredients_due) return;
    put(conversation, ingredients_type_, task, ingredients_of(task), old_ingredients, [this, &task] {
      if (task.article != nullptr) state_[task.plu].ingredients = fingerprint(task.article->ingredients.value());
      task.ingredients_due = false;
    });
    doubt_refusals();
  };
  // Reading them takes as long as writing them, so for a new PLU it is done only when asked for.
  const bool is_new = task.found && is_blank_plu(plu_type_, {to_, task.plu, *task.found});
  if (!task.ingredients_due || !task.found || (is_new && !options_.verify)) return write({});
  queue_read(conversation, ingredients_type_, task.plu, write);
  doubt_refusals();
}

void ScaleSync::finish(const Task& task) {
  ++(task.article == nullptr ? deleted_ : task.wrote ? sent_ : unchanged_);
  if (task.article == nullptr) {
    state_.erase(task.plu);
    const Bytes& old = task.before.value().record;
    const std::string name = old.empty() ? "" : strf(" \"{}\"", plu_type_.to_row({to_, task.plu, old}, charset_)[3]);
    if (options_.on_change) options_.on_change(strf("{} plu {}{}: delete", to_.str(), task.plu, name));
  }
  ++next_;
  if (options_.on_progress) options_.on_progress();
}

void ScaleSync::finish_done_tasks() {
  while (next_ < started_ && !tasks_[next_].record_due && !tasks_[next_].ingredients_due) finish(tasks_[next_]);
}

/// A PLU that reads as zeros may be empty, or past the scale's last. If the scale keeps the highest, it has them all.
void ScaleSync::check_room(Conversation& conversation) {
  const Task* highest = nullptr;
  for (const Task& task : tasks_) {
    const bool may_be_lacking = task.article != nullptr && task.found && is_zeros(*task.found);
    if (may_be_lacking && (highest == nullptr || task.plu > highest->plu)) highest = &task;
  }
  const Bytes record = highest != nullptr ? highest->article->applied_to(plu_type_, *highest->found) : Bytes();
  may_lack_plus_ = highest != nullptr;
  if (text_length(record) == 0) return check_ingredients_room(conversation);
  queue_trial(conversation, Place::of(plu_type_.file, highest->plu), record, [this, &conversation](bool kept) {
    may_lack_plus_ = !kept;
    check_ingredients_room(conversation);
  });
}

void ScaleSync::check_ingredients_room(Conversation& conversation) {
  std::optional<Record> longest;
  for (const Task& task : tasks_) {
    if (task.article == nullptr || !task.ingredients_due || !task.found) continue;
    if (may_lack_plus_ && is_zeros(*task.found)) continue;  // Those are read back.
    Bytes text = ingredients_of(task);
    if (!longest || text_length(text) > text_length(longest->data)) longest = Record{to_, task.plu, std::move(text)};
  }
  if (longest) queue_ingredients_check(conversation, ingredients_type_, *longest);
}

void ScaleSync::next_step(Conversation& conversation) {
  if (!sending_ && survey_step(conversation)) return;
  if (!std::exchange(sending_, true)) {
    if (options_.before_sending) options_.before_sending(*this);
    if (!options_.dry_run) check_room(conversation);
  }
  for (finish_done_tasks(); started_ < tasks_.size() && conversation.steps.empty(); finish_done_tasks()) {
    Task& task = tasks_[started_];
    // A PLU that the scale has refused to give ends the conversation, so the earlier ones must be through first.
    if (!task.found && next_ < started_) return;
    ++started_;
    sync_plu(conversation, task);
  }
}

Conversation ScaleSync::conversation() {
  return {.to = to_, .refill = [this](Conversation& self) { next_step(self); }, .refills_ahead = true};
}

void ScaleSync::recall_unsent(bool refused) {
  finish_done_tasks();
  // A write that got no answer may have arrived, and the next run would then have nothing to log.
  if (!refused && !in_flight_.empty()) log_changes(in_flight_.front());
  in_flight_.clear();
  for (std::size_t index = next_; index < tasks_.size(); ++index) {
    const Task& task = tasks_[index];
    const bool refused_whole = index == next_ && refused && task.record_due;
    if (task.wrote && !refused_whole) continue;
    // A PLU that the scale refuses to delete is not in it.
    if (!task.before || (refused_whole && task.article == nullptr)) {
      state_.erase(task.plu);
    } else {
      // When everything is compared, a PLU that was not reached stays unknown, so that the next run looks at it.
      state_[task.plu] = compares_all() ? state_[task.plu] : *task.before;
    }
  }
}

void ScaleSync::describe_changes() {
  while (next_ < tasks_.size()) {
    Task& task = tasks_[next_];
    if (task.article != nullptr && task.record_due) {
      const auto old = !task.before || task.before->record.empty() ? std::nullopt : std::optional(task.before->record);
      const Bytes wanted = task.article->applied_to(plu_type_, old.value_or(task.article->data));
      announce(changes(plu_type_, task.plu, old, wanted, task.article->given), old.has_value());
    }
    if (task.article != nullptr && task.ingredients_due)
      announce(changes(ingredients_type_, task.plu, {}, ingredients_of(task), every_field), false);
    task.wrote = true;
    finish(task);
  }
}

std::string ScaleSync::summary() const {
  std::string text = options_.dry_run ? strf("{} to send, {} unchanged, {} to delete", sent_, unchanged_, deleted_)
                                      : strf("{} sent, {} unchanged, {} deleted", sent_, unchanged_, deleted_);
  if (next_ < tasks_.size()) text += strf(", {} still to do", tasks_.size() - next_);
  if (not_listed_ > 0) text += strf(", {} no longer listed (see --prune)", not_listed_);
  return text;
}

}  // namespace shopwire::maxima
