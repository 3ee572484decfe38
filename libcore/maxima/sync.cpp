#include "maxima/sync.hpp"

#include <utility>

#include "base/format.hpp"
#include "records/amount.hpp"

namespace shopwire::maxima {
namespace {

constexpr std::bitset<32> every_field{0xFFFFFFFF};

}  // namespace

ScaleSync::ScaleSync(Destination to, const std::vector<Article>& list, SyncState state, const Network& network,
                     const SyncOptions& options)
    : to_(to),
      state_(std::move(state)),
      options_(options),
      charset_(network.write_charset()),
      plu_type_(record_type("pl")),
      ingredients_type_(record_type("pli", network.model)) {
  std::vector<bool> in_list(last_register + 1);
  for (const Article& article : list) {
    if (article.only_for && article.only_for != to) continue;
    ++listed_;
    in_list[static_cast<std::size_t>(article.plu)] = true;
    plan(article);
  }
  for (auto& [plu, known] : state_) {
    if (in_list[static_cast<std::size_t>(plu)]) continue;
    not_listed_ += options.prune ? 0 : 1;
    if (!options.prune) continue;
    tasks_.push_back({plu, nullptr, true, !known.ingredients.empty(), known});
    known = {{}, known.ingredients.empty() ? "" : "?"};
  }
}

void ScaleSync::plan(const Article& article) {
  const auto entry = state_.find(article.plu);
  const Acknowledged known = entry == state_.end() ? Acknowledged{} : entry->second;
  const bool all_due = options_.full || options_.verify;
  const bool record_due = article.given.any() && (all_due || known.record.empty() ||
                                                  article.applied_to(plu_type_, known.record) != known.record);
  const bool ingredients_due =
      article.ingredients && (all_due || known.ingredients != fingerprint(*article.ingredients));
  if (!record_due && !ingredients_due) {
    ++unchanged_;
    return;
  }
  tasks_.push_back({article.plu, &article, record_due, ingredients_due,
                    entry == state_.end() ? std::nullopt : std::optional(known)});
  state_[article.plu] = {record_due ? Bytes{} : known.record, ingredients_due ? "?" : known.ingredients};
}

Bytes ScaleSync::ingredients_of(const Task& task) const {
  const std::string text = task.article != nullptr ? task.article->ingredients.value() : "";
  Bytes data(text.begin(), text.end());
  data.resize(ingredients_type_.write_size - 1, ' ');
  data.push_back(0);
  return data;
}

bool ScaleSync::report(const RecordType& type, int plu, const std::optional<Bytes>& old, const Bytes& wanted,
                       std::bitset<32> fields) const {
  const Row before = old ? type.to_row({to_, plu, *old}, charset_) : Row{};
  const Row after = type.to_row({to_, plu, wanted}, charset_);
  for (std::size_t index = 0; options_.on_change && index < type.fields.size(); ++index) {
    const Column& column = type.fields[index].column;
    const std::size_t at = type.first_field() + index;
    const auto shown = [&](const std::string& value) {
      return column.kind == Kind::text ? '"' + value + '"'
             : is_price(column.name)   ? amount_text(parse_integer(value).value(), options_.decimals)
                                       : value;
    };
    if (old ? before[at] != after[at] : fields[index])
      options_.on_change(
          strf("{} plu {} {}: {} -> {}", to_.str(), plu, column.name, old ? shown(before[at]) : "?", shown(after[at])));
  }
  return before != after;
}

void ScaleSync::put(Conversation& conversation, const RecordType& type, int plu, const Bytes& wanted,
                    const std::optional<Bytes>& found, const std::function<void()>& done) {
  const Article* article = tasks_[next_].article;
  if (article != nullptr && !report(type, plu, found, wanted, every_field) && !options_.full) return done();
  task_wrote_ = true;
  if (options_.dry_run) return done();
  queue_write(conversation, type, plu, wanted, options_.verify ? nullptr : done);
  if (options_.verify) queue_verify(conversation, type, {to_, plu, wanted}, charset_, done);
}

void ScaleSync::sync_record(Conversation& conversation, Task& task) {
  const auto write = [this, &conversation, &task](const std::optional<Bytes>& found) {
    if (task.article == nullptr)
      return put(conversation, plu_type_, task.plu, blank_plu(), {}, [&task] { task.record_due = false; });
    const Bytes wanted = task.article->applied_to(plu_type_, found.value_or(task.article->data));
    put(conversation, plu_type_, task.plu, wanted, found, [this, &task, wanted] {
      state_[task.plu].record = wanted;
      task.record_due = false;
    });
  };
  // The fields that the list lacks are read just before, not remembered: someone may have changed them at the scale.
  if (task.article == nullptr || (task.article->given.count() == plu_type_.fields.size() && !options_.verify))
    return write({});
  queue_read(conversation, plu_type_, task.plu, [this, &task, write](const std::optional<Bytes>& found) {
    if (!found) fail_refused(to_, strf("plu {}", task.plu));
    write(found);
  });
}

void ScaleSync::sync_ingredients(Conversation& conversation, Task& task) {
  const auto write = [this, &conversation, &task](const std::optional<Bytes>& found) {
    put(conversation, ingredients_type_, task.plu, ingredients_of(task), found, [this, &task] {
      if (task.article != nullptr) state_[task.plu].ingredients = fingerprint(task.article->ingredients.value());
      task.ingredients_due = false;
    });
  };
  if (task.article == nullptr || !options_.verify) return write({});
  queue_read(conversation, ingredients_type_, task.plu, write);
}

void ScaleSync::finish(const Task& task) {
  ++(task.article == nullptr ? deleted_ : task_wrote_ ? sent_ : unchanged_);
  if (task.article == nullptr) {
    state_.erase(task.plu);
    const Bytes& old = task.before.value().record;
    const std::string name = old.empty() ? "" : strf(" \"{}\"", plu_type_.to_row({to_, task.plu, old}, charset_)[3]);
    if (options_.on_change) options_.on_change(strf("{} plu {}{}: delete", to_.str(), task.plu, name));
  }
  task_wrote_ = false;
  ++next_;
  if (options_.on_progress) options_.on_progress();
}

void ScaleSync::next_step(Conversation& conversation) {
  while (next_ < tasks_.size() && conversation.steps.empty()) {
    Task& task = tasks_[next_];
    if (task.record_due) {
      sync_record(conversation, task);
    } else if (task.ingredients_due) {
      sync_ingredients(conversation, task);
    } else {
      finish(task);
    }
  }
}

Conversation ScaleSync::conversation() {
  return {to_, {}, [this](Conversation& self) { next_step(self); }};
}

void ScaleSync::recall_unsent(bool refused) {
  for (std::size_t index = next_; index < tasks_.size(); ++index) {
    const Task& task = tasks_[index];
    const bool refused_whole = index == next_ && refused && task.record_due;
    if (index == next_ && task_wrote_ && !refused_whole) continue;
    // A PLU that the scale refuses to delete is not in it.
    if (!task.before || (refused_whole && task.article == nullptr)) {
      state_.erase(task.plu);
    } else {
      // With --full or --verify, a PLU that was not reached stays unknown, so that the next run sends it.
      state_[task.plu] = options_.full || options_.verify ? state_[task.plu] : *task.before;
    }
  }
}

void ScaleSync::describe_changes() {
  while (next_ < tasks_.size()) {
    const Task& task = tasks_[next_];
    if (task.article != nullptr && task.record_due) {
      const auto old = !task.before || task.before->record.empty() ? std::nullopt : std::optional(task.before->record);
      report(plu_type_, task.plu, old, task.article->applied_to(plu_type_, old.value_or(task.article->data)),
             task.article->given);
    }
    if (task.article != nullptr && task.ingredients_due)
      report(ingredients_type_, task.plu, {}, ingredients_of(task), every_field);
    task_wrote_ = true;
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
