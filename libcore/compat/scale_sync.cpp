#include "compat/scale_sync.hpp"

#include "prices/sync_stages.hpp"

namespace shopwire::maxima {

struct ScaleSync::Stages : SyncListener {
  Stages(SyncPlan planned, const SyncOptions& callbacks) : options(callbacks), plan(std::move(planned)) {}

  bool shows_changes() const override { return static_cast<bool>(options.on_change); }
  void show(const std::string& change) override { options.on_change(change); }
  void arrived(const SyncChange& change) override { options.on_sent ? options.on_sent(change) : void(); }
  void plu_done() override { options.on_progress ? options.on_progress() : void(); }

  const SyncOptions& options;
  SyncPlan plan;
  SyncSurvey survey{plan};
  SyncSender sender{plan, *this};
};

ScaleSync::ScaleSync(Destination to, const std::vector<Article>& list, SyncState state, const Network& network,
                     const SyncOptions& options) {
  const SyncRules rules{options.full, options.verify, options.prune, options.dry_run, options.decimals};
  stages_ = std::make_shared<Stages>(SyncPlan(to, list, std::move(state), network, rules), options);
}

Destination ScaleSync::destination() const { return stages_->plan.to; }
const SyncState& ScaleSync::state() const { return stages_->plan.state; }
std::size_t ScaleSync::tasks() const { return stages_->plan.tasks.size(); }
std::size_t ScaleSync::listed() const { return stages_->plan.listed; }
void ScaleSync::inherit(const SyncState& other) { stages_->plan.inherit(other); }
SyncRisks ScaleSync::risks() const { return stages_->plan.risks(); }
std::vector<int> ScaleSync::plus_due() const { return stages_->plan.plus_due(); }
void ScaleSync::recall_unsent(bool refused) { stages_->sender.end(refused); }
void ScaleSync::describe_changes() { stages_->sender.show_from_memory(); }
std::string ScaleSync::summary() const { return stages_->sender.result().summary(stages_->options.dry_run); }

bool ScaleSync::survey_step(Conversation& conversation) {
  const auto plu = stages_->survey.take_contradiction();
  if (plu && stages_->options.on_contradiction) stages_->options.on_contradiction(*this, *plu);
  return stages_->survey.step(conversation);
}

Conversation ScaleSync::survey() {
  return stages_->plan.conversation([this](Conversation& self) { survey_step(self); });
}

Conversation ScaleSync::conversation() {
  return stages_->plan.conversation([this](Conversation& self) {
    if (survey_step(self)) return;
    if (!stages_->sender.has_begun() && stages_->options.before_sending) stages_->options.before_sending(*this);
    stages_->sender.step(self);
  });
}

}  // namespace shopwire::maxima
