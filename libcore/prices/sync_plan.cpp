#include <algorithm>

#include "maxima/room.hpp"
#include "maxima/transfer.hpp"
#include "prices/sync_stages.hpp"

// The stages of a sync that work out what must be sent: from what is remembered, and then by reading the scale.

namespace shopwire::maxima {

SyncPlan::SyncPlan(Destination scale, const std::vector<Article>& list, SyncState memory, const Network& network,
                   SyncRules wanted)
    : to(scale),
      state(std::move(memory)),
      rules(wanted),
      charset(network.write_charset()),
      ingredients_type(record_type("pli", network.model)) {
  std::vector<bool> in_list(last_register + 1);
  for (const Article& article : list) {
    if (article.only_for != to) continue;
    require_plu(network, article.plu);
    in_list[static_cast<std::size_t>(article.plu)] = true;
  }
  for (const Article& article : list) {
    if (!article.only_for) require_plu(network, article.plu);
    // This scale's own article takes the place of the one for all.
    if (article.only_for ? article.only_for != to : in_list[static_cast<std::size_t>(article.plu)]) continue;
    in_list[static_cast<std::size_t>(article.plu)] = true;
    plan(*list_.emplace_back(&article));
  }
  listed = list_.size();
  for (auto& [plu, known] : state) {
    if (!in_list[static_cast<std::size_t>(plu)]) plan_deletion(plu, known);
  }
  // Reading nothing, or only PLUs that are new, would not show a scale that has been wiped or replaced.
  if (std::ranges::any_of(tasks, &PluTask::is_known)) return;
  const auto is_known = [&](const auto& entry) {
    return !entry.second.record.empty() && (!tasks.empty() || in_list[static_cast<std::size_t>(entry.first)]);
  };
  const auto first = std::ranges::find_if(state, is_known);
  if (first == state.end()) return;
  probes.push_back({first->first, first->second});
  const auto last = std::find_if(state.rbegin(), state.rend(), is_known);
  if (tasks.empty() && last->first != first->first) probes.push_back({last->first, last->second});
}

void SyncPlan::plan(const Article& article) {
  const auto entry = state.find(article.plu);
  const Acknowledged known = entry == state.end() ? Acknowledged{} : entry->second;
  const bool all_due = compares_all();
  const bool record_due = article.given.any() && (all_due || known.record.empty() ||
                                                  article.applied_to(plu_type, known.record) != known.record);
  const bool ingredients_due =
      article.ingredients && (all_due || known.ingredients != fingerprint(*article.ingredients));
  if (!record_due && !ingredients_due) {
    ++counts.unchanged;
    return;
  }
  tasks.push_back(
      {article.plu, &article, record_due, ingredients_due, entry == state.end() ? std::nullopt : std::optional(known)});
  state[article.plu] = {record_due ? Bytes{} : known.record, ingredients_due ? "?" : known.ingredients};
}

void SyncPlan::plan_deletion(int plu, Acknowledged& known) {
  counts.not_listed += rules.prune ? 0 : 1;
  if (!rules.prune) return;
  tasks.push_back({plu, nullptr, true, !known.ingredients.empty(), known});
  known.forget_values();
}

void SyncPlan::inherit(const SyncState& other) {
  for (const auto& [plu, known] : other) {
    const bool queued = std::ranges::binary_search(probes, plu, {}, &Probe::plu);
    if (state.contains(plu)) {
      ++remembered_;
    } else if (!known.record.empty() && !queued) {
      probes.insert(std::ranges::upper_bound(probes, plu, {}, &Probe::plu), {plu, known, true});
    }
  }
}

void SyncPlan::adopt(const Probe& inherited) {
  ++remembered_;
  plan_deletion(inherited.plu, state[inherited.plu] = inherited.known);
}

void SyncPlan::distrust_memory() {
  if (std::exchange(is_distrusted_, true)) return;
  std::vector<bool> planned(last_register + 1);
  for (PluTask& task : tasks) {
    planned[static_cast<std::size_t>(task.plu)] = true;
    if (task.article == nullptr) continue;
    task.record_due = task.article->given.any();
    task.ingredients_due = task.article->ingredients.has_value();
  }
  for (auto& entry : state) entry.second.forget_values();
  counts.unchanged = 0;
  for (const Article* article : list_) {
    if (!planned[static_cast<std::size_t>(article->plu)]) plan(*article);
  }
}

std::vector<int> SyncPlan::plus_due() const {
  std::vector<int> plus;
  for (const PluTask& task : tasks) {
    const bool is_right =
        task.article != nullptr && task.found && !task.ingredients_due && !rules.full &&
        task.article->applied_to(plu_type, *task.found) == Article().applied_to(plu_type, *task.found);
    if (!is_right) plus.push_back(task.plu);
  }
  return plus;
}

/// Staff may change a field that the list lacks, and that is no contradiction.
bool SyncSurvey::is_as_remembered(const Bytes& found, const Bytes& remembered, const Article* article) const {
  Article probe;
  probe.given = article != nullptr ? article->given : std::bitset<32>();
  for (std::size_t index = 0; index < plan_.plu_type.fields.size(); ++index) {
    const std::string_view name = plan_.plu_type.fields[index].column.name;
    if (name == "name" || name == "price") probe.given[index] = article == nullptr || probe.given[index];
    if (name == "modified") probe.given.reset(index);
  }
  probe.data = remembered;
  const auto row_of = [&](const Bytes& data) { return plan_.plu_type.to_row({plan_.to, 0, data}, plan_.charset); };
  const Bytes expected = probe.applied_to(plan_.plu_type, found);
  return std::ranges::equal(expected, ByteView(found).first(std::min(found.size(), expected.size()))) ||
         row_of(expected) == row_of(found);
}

void SyncSurvey::contradict(int plu) {
  if (!plan_.compares_all()) contradiction_ = plu;
  plan_.distrust_memory();
}

bool SyncSurvey::step(Conversation& conversation) {
  if (plan_.probes.empty() && surveyed_ == plan_.tasks.size()) return in_flight_ > 0;
  ++in_flight_;
  if (!plan_.probes.empty()) {
    const SyncPlan::Probe probe = plan_.probes.front();
    plan_.probes.pop_front();
    queue_read(conversation, plan_.plu_type, probe.plu, [this, probe](const std::optional<Bytes>& found) {
      --in_flight_;
      const bool same = found && is_as_remembered(*found, probe.known.record, nullptr);
      if (probe.inherited && same) plan_.adopt(probe);
      if (!probe.inherited && !same) contradict(probe.plu);
    });
    return true;
  }
  const std::size_t index = surveyed_++;
  queue_read(conversation, plan_.plu_type, plan_.tasks[index].plu, [this, index](std::optional<Bytes> found) {
    --in_flight_;
    PluTask& task = plan_.tasks[index];
    task.found = std::move(found);
    if (task.found && !task.before) plan_.texts.add(plan_.plu_type, task.plu, *task.found);
    if (task.is_known() && task.found && !is_as_remembered(*task.found, task.before.value().record, task.article))
      contradict(task.plu);
  });
  conversation.steps.back().doubts_refusal = true;
  return true;
}

}  // namespace shopwire::maxima
