#include <algorithm>

#include "maxima/room.hpp"
#include "prices/sync.hpp"

// The half of ScaleSync that works out what must be sent, from its memory and by reading the scale.

namespace shopwire::maxima {

ScaleSync::ScaleSync(Destination to, const std::vector<Article>& list, SyncState state, const Network& network,
                     const SyncOptions& options)
    : to_(to),
      list_(list),
      state_(std::move(state)),
      options_(options),
      charset_(network.write_charset()),
      plu_type_(record_type("pl")),
      ingredients_type_(record_type("pli", network.model)),
      remembered_(state_.size()) {
  std::vector<bool> in_list(last_register + 1);
  for (const Article& article : list) {
    if (article.only_for && article.only_for != to) continue;
    require_plu(network, article.plu);
    ++listed_;
    in_list[static_cast<std::size_t>(article.plu)] = true;
    plan(article);
  }
  for (auto& [plu, known] : state_) {
    if (!in_list[static_cast<std::size_t>(plu)]) plan_deletion(plu, known);
  }
  add_spot_check();
}

void ScaleSync::plan(const Article& article) {
  const auto entry = state_.find(article.plu);
  const Acknowledged known = entry == state_.end() ? Acknowledged{} : entry->second;
  const bool all_due = compares_all();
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

void ScaleSync::plan_deletion(int plu, Acknowledged& known) {
  not_listed_ += options_.prune ? 0 : 1;
  if (!options_.prune) return;
  tasks_.push_back({plu, nullptr, true, !known.ingredients.empty(), known});
  known = {{}, known.ingredients.empty() ? "" : "?"};
}

/// Reading only PLUs that are new would not show a scale that has been replaced.
void ScaleSync::add_spot_check() {
  const auto is_known = [](const Task& task) { return task.before && !task.before->record.empty(); };
  if (tasks_.empty() || std::ranges::any_of(tasks_, is_known)) return;
  const auto known = std::ranges::find_if(state_, [](const auto& entry) { return !entry.second.record.empty(); });
  if (known != state_.end()) probes_.push_back({known->first, known->second});
}

void ScaleSync::inherit(const SyncState& other) {
  for (const auto& [plu, known] : other) {
    const bool queued = std::ranges::binary_search(probes_, plu, {}, &Probe::plu);
    if (state_.contains(plu)) {
      ++remembered_;
    } else if (!known.record.empty() && !queued) {
      probes_.insert(std::ranges::upper_bound(probes_, plu, {}, &Probe::plu), {plu, known, true});
    }
  }
}

/// Staff may change a field that the list lacks, and that is no contradiction.
bool ScaleSync::is_as_remembered(const Bytes& found, const Bytes& remembered, const Article* article) const {
  Article probe;
  probe.given = article != nullptr ? article->given : std::bitset<32>();
  for (std::size_t index = 0; index < plu_type_.fields.size(); ++index) {
    const std::string_view name = plu_type_.fields[index].column.name;
    if (name == "name" || name == "price") probe.given[index] = article == nullptr || probe.given[index];
    if (name == "modified") probe.given.reset(index);
  }
  probe.data = remembered;
  const auto row_of = [&](const Bytes& data) { return plu_type_.to_row({to_, 0, data}, charset_); };
  const Bytes expected = probe.applied_to(plu_type_, found);
  return std::ranges::equal(expected, ByteView(found).first(std::min(found.size(), expected.size()))) ||
         row_of(expected) == row_of(found);
}

void ScaleSync::contradict(int plu) {
  if (contradicted_) return;
  const bool all_planned = compares_all();
  contradicted_ = true;
  std::vector<bool> planned(last_register + 1);
  for (Task& task : tasks_) {
    planned[static_cast<std::size_t>(task.plu)] = true;
    if (task.article == nullptr) continue;
    task.record_due = task.article->given.any();
    task.ingredients_due = task.article->ingredients.has_value();
  }
  for (auto& entry : state_) entry.second = {{}, entry.second.ingredients.empty() ? "" : "?"};
  unchanged_ = 0;
  for (const Article& article : list_) {
    if (article.only_for.value_or(to_) == to_ && !planned[static_cast<std::size_t>(article.plu)]) plan(article);
  }
  if (!all_planned && options_.on_contradiction) options_.on_contradiction(*this, plu);
}

void ScaleSync::take_probe(const Probe& probe, const std::optional<Bytes>& found) {
  const bool same = found && is_as_remembered(*found, probe.known.record, nullptr);
  if (!probe.inherited && !same) contradict(probe.plu);
  if (!probe.inherited || !same) return;
  ++remembered_;
  plan_deletion(probe.plu, state_[probe.plu] = probe.known);
}

bool ScaleSync::survey_step(Conversation& conversation) {
  if (probes_.empty() && surveyed_ == tasks_.size()) return reads_in_flight_ > 0;
  ++reads_in_flight_;
  if (!probes_.empty()) {
    queue_read(conversation, plu_type_, probes_.front().plu,
               [this, probe = probes_.front()](const std::optional<Bytes>& found) {
                 --reads_in_flight_;
                 take_probe(probe, found);
               });
    probes_.pop_front();
    return true;
  }
  const std::size_t index = surveyed_++;
  queue_read(conversation, plu_type_, tasks_[index].plu, [this, index](std::optional<Bytes> found) {
    --reads_in_flight_;
    Task& task = tasks_[index];
    task.found = std::move(found);
    const bool is_known = task.before && !task.before->record.empty();
    if (is_known && task.found && !is_as_remembered(*task.found, task.before->record, task.article))
      contradict(task.plu);
  });
  conversation.steps.back().doubts_refusal = true;
  return true;
}

Conversation ScaleSync::survey() {
  return {.to = to_, .refill = [this](Conversation& self) { survey_step(self); }, .refills_ahead = true};
}

SyncRisks ScaleSync::risks() const {
  const Field& price = plu_type_.field("price");
  SyncRisks risks{{}, {}, remembered_, {}};
  for (const Task& task : tasks_) {
    const Bytes old = task.found.value_or(task.before ? task.before->record : Bytes());
    const bool is_new = !old.empty() && is_blank_plu(plu_type_, {to_, task.plu, old});
    if (task.article == nullptr) {
      if (!is_new) risks.deleted.push_back(task.plu);
      continue;
    }
    const std::int64_t before = old.empty() ? 0 : read_number(price, old).value_or(0);
    const std::int64_t after =
        read_number(price, task.article->applied_to(plu_type_, old.empty() ? task.article->data : old)).value_or(0);
    if (before != after) risks.prices.push_back({task.plu, before, after});
    if (is_new && after == 0 && task.article->given.any()) risks.new_for_free.push_back(task.plu);
  }
  std::ranges::sort(risks.deleted);
  std::ranges::sort(risks.new_for_free);
  return risks;
}

std::vector<int> ScaleSync::plus_due() const {
  std::vector<int> plus;
  for (const Task& task : tasks_) {
    const bool is_right =
        task.article != nullptr && task.found && !task.ingredients_due && !options_.full &&
        task.article->applied_to(plu_type_, *task.found) == Article().applied_to(plu_type_, *task.found);
    if (!is_right) plus.push_back(task.plu);
  }
  return plus;
}

}  // namespace shopwire::maxima
