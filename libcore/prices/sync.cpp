#include "prices/sync.hpp"

#include <list>

#include "base/format.hpp"
#include "prices/sync_log.hpp"
#include "prices/sync_stages.hpp"
#include "store/line_journal.hpp"

namespace shopwire::maxima {
namespace {

/// One scale's stages, with its state file. Other syncs of that scale wait until this one is over.
struct Scale {
  Scale(Destination to, const Network& network, const std::vector<Article>& list, const SyncSetup& setup,
        SyncListener& listener)
      : file(setup.state_folder, network, to),
        lock(setup.rules.dry_run
                 ? nullptr
                 : std::make_unique<FileLock>(companion(file.path(), "lock"), network.lock_wait, to.str())),
        plan(to, list, file.load(), network, setup.rules),
        sender(plan, listener) {
    if (plan.listed == 0 && !plan.tasks.empty())
      fail(Exit::usage, strf("the file has no row for {}, so --prune would empty it", to),
           "If that is meant, use wmdelplu");
    if (const auto earlier = plan.listed > 0 ? file.load_from_earlier_address() : std::nullopt) plan.inherit(*earlier);
  }

  bool may_change() const { return lock && !plan.tasks.empty(); }

  SyncFile file;
  std::unique_ptr<FileLock> lock;
  SyncPlan plan;
  SyncSurvey survey{plan};
  SyncSender sender;
  std::optional<Error> failure;
};

class PriceSync : SyncListener {
 public:
  PriceSync(Exchange* exchange, const Network& network, const SyncSetup& setup, ChangeGuard& guard, Reporter& reporter)
      : exchange_(exchange), network_(network), setup_(setup), guard_(guard), reporter_(reporter) {}

  SyncOutcome run(const std::vector<Article>& list) {
    for (const Destination to : setup_.scales) {
      if (!setup_.rules.dry_run) exchange_->require_writable(to);
      scales_.emplace_back(to, network_, list, setup_, static_cast<SyncListener&>(*this));
    }
    if (checks_all_first()) check_all();
    SyncOutcome outcome;
    if (const auto stop = failure_of([&] { talk_to_all(&PriceSync::send); })) outcome = {{}, false, {*stop}};
    if (const auto failure = failure_of([&] { end_all(outcome); })) outcome.failures = {*failure};
    for (Scale& scale : scales_) check_texts(scale, outcome.ran_to_the_end);
    return outcome;
  }

 private:
  bool shows_changes() const override { return static_cast<bool>(setup_.show_change); }
  void show(const std::string& change) override { setup_.show_change(change); }
  void arrived(const SyncChange& change) override { log_.add(change, network_); }
  void plu_done() override { reporter_.progress(++tasks_done_, tasks_); }

  /// With a limit, no scale is written to until all have been read. Without one, a dead scale holds up no other.
  bool checks_all_first() const { return guard_.limits_prices() || guard_.limits_deleting() || exchange_ == nullptr; }

  void talk_to_all(bool (PriceSync::*step)(Scale&, Conversation&)) {
    std::vector<Conversation> conversations;
    for (Scale& scale : scales_) {
      const auto refill = [this, step, &scale](Conversation& self) {
        return !scale.failure && (this->*step)(scale, self);
      };
      conversations.push_back(scale.plan.conversation(refill));
    }
    const auto stop = exchange_ == nullptr ? std::nullopt : failure_of([&] { exchange_->run(conversations); });
    for (auto conversation = conversations.begin(); Scale & scale : scales_) {
      if (const auto& failure = (conversation++)->failure) scale.failure = failure;
      heed_contradiction(scale);
    }
    if (stop) throw Error(*stop);
  }

  void heed_contradiction(Scale& scale) {
    const auto plu = scale.survey.take_contradiction();
    if (!plu) return;
    reporter_.warn(
        strf("{} does not have plu {} as it was last sent, so every PLU of the list is compared with the scale",
             scale.plan.to, *plu));
    scale.file.note_outside_change();
  }

  /// Returns whether the survey goes on.
  bool survey(Scale& scale, Conversation& conversation) {
    heed_contradiction(scale);
    return scale.survey.step(conversation);
  }

  void check_all() {
    talk_to_all(&PriceSync::survey);
    for (const Scale& scale : scales_) {
      if (!scale.failure) check_risks(scale.plan, setup_, guard_);
    }
    // A dry run first shows the changes.
    if (!setup_.rules.dry_run) guard_.enforce();
  }

  /// Before the first write, the files must say which PLUs are about to change.
  void begin_sending(Scale& scale) {
    tasks_ += scale.plan.tasks.size();
    if (!checks_all_first()) check_risks(scale.plan, setup_, guard_);
    if (!scale.may_change()) return;
    log_.open();
    scale.file.save(scale.plan.state);
    scale.file.note_own_change(scale.plan.plus_due());
  }

  bool send(Scale& scale, Conversation& conversation) {
    if (survey(scale, conversation)) return true;
    if (!scale.sender.has_begun()) begin_sending(scale);
    scale.sender.step(conversation);
    return true;
  }

  /// If accents were sent in a code page that is only assumed, a few more of the scale's own texts are worth reading.
  void check_texts(Scale& scale, bool may_ask) {
    SyncPlan& plan = scale.plan;
    if (may_ask && !scale.failure && plan.sends_new_accents && !network_.charset)
      failure_of([&] { plan.texts.add_from_scale(*exchange_, plan.to); });  // The sync is done, whatever comes of this.
    plan.texts.warn(plan.to, plan.charset, reporter_);
  }

  /// Stores what each scale has acknowledged.
  void end_all(SyncOutcome& outcome) {
    for (Scale& scale : scales_) {
      if (exchange_ == nullptr) scale.sender.show_from_memory();
      scale.sender.end(scale.failure && scale.failure->code == Exit::refused);
      if (scale.may_change()) scale.file.save(scale.plan.state);
      outcome.scales.emplace_back(scale.sender.result()).failure = scale.failure;
      if (scale.failure) outcome.failures.push_back(*scale.failure);
    }
    log_.sync();
    if (outcome.failures.empty()) guard_.enforce();
  }

  Exchange* exchange_;
  const Network& network_;
  const SyncSetup& setup_;
  ChangeGuard& guard_;
  Reporter& reporter_;
  SyncLog log_{setup_.state_folder, setup_.log_style};
  std::list<Scale> scales_;
  std::size_t tasks_ = 0;
  std::size_t tasks_done_ = 0;
};

}  // namespace

std::string SyncResult::summary(bool dry_run) const {
  std::string text = dry_run ? strf("{} to send, {} unchanged, {} to delete", sent, unchanged, deleted)
                             : strf("{} sent, {} unchanged, {} deleted", sent, unchanged, deleted);
  if (still_to_do > 0) text += strf(", {} still to do", still_to_do);
  if (not_listed > 0) text += strf(", {} no longer listed (see --prune)", not_listed);
  return text;
}

SyncOutcome sync_prices(Exchange* exchange, const Network& network, const std::vector<Article>& list,
                        const SyncSetup& setup, ChangeGuard& guard, Reporter& reporter) {
  if (exchange == nullptr && !setup.rules.dry_run) fail(Exit::usage, "only a dry run can do without an exchange");
  if (!setup.rules.dry_run) require_state_folder(setup.state_folder);
  return PriceSync(exchange, network, setup, guard, reporter).run(list);
}

void drop_other_sections(std::vector<Article>& list, const TableFile& file, std::span<const Destination> scales,
                         bool all, Reporter& reporter) {
  const auto is_stray = [&](const Article& article) {
    return article.only_for && std::ranges::count(scales, *article.only_for) == 0;
  };
  const auto stray = std::ranges::find_if(list, is_stray);
  if (stray == list.end()) return;
  if (all) fail(Exit::usage, strf("{}: {} is not a section of [table]", file.place(stray->line), *stray->only_for));
  const std::size_t skipped = std::erase_if(list, is_stray);
  if (list.empty()) {
    fail(Exit::usage, strf("none of the {} in {} is for {}", counted(skipped, "row"), file.text.name, scales[0]),
         "If its section column is not a scale's section, pass --map section=");
  }
  reporter.doubt(strf("skipped {} for other sections", counted(skipped, "row")));
}

}  // namespace shopwire::maxima
