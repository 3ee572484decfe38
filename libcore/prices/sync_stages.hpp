#pragma once

#include "maxima/text_check.hpp"
#include "prices/sync.hpp"
#include "prices/sync_state.hpp"

// The three stages of one scale's sync: the plan, the survey and the sending. None of them touches a file.

namespace shopwire::maxima {

/// A PLU that may have to change.
struct PluTask {
  int plu = 0;
  const Article* article = nullptr;  ///< None: delete the PLU.
  bool record_due = false;
  bool ingredients_due = false;
  std::optional<Acknowledged> before{};  ///< Nothing if no sync has had it.
  std::optional<Bytes> found{};          ///< What the survey read; nothing if the scale refused.
  bool wrote = false;

  bool is_known() const { return before && !before->record.empty(); }
};

/// What may differ, by the list and what is remembered. `state` then has those PLUs as unknown, which is how it must be
/// saved before they are sent: a job that is killed cannot say which arrived.
class SyncPlan {
 public:
  /// A PLU that is read only to see whether the scale has it as some memory says.
  struct Probe {
    int plu = 0;
    Acknowledged known;
    bool inherited = false;
  };

  /// `list` must outlive this object.
  SyncPlan(Destination scale, const std::vector<Article>& list, SyncState memory, const Network& network,
           SyncRules wanted);

  /// For a scale that may have had another address. A PLU of that address's memory which the list lacks becomes this
  /// one's, if the scale has it just so.
  void inherit(const SyncState& other);
  void adopt(const Probe& inherited);
  /// Plans to compare every PLU of the list with the scale.
  void distrust_memory();
  bool compares_all() const { return rules.full || rules.verify || is_distrusted_; }
  /// Whether the scale has lost a PLU of the list, as when it was wiped.
  bool has_lost(const PluTask& task) const;
  /// From the survey or, without one, from memory.
  SyncRisks risks() const;
  /// The PLUs that may be written.
  std::vector<int> plus_due() const;
  Conversation conversation(std::function<void(Conversation&)> step) const {
    return {.to = to, .refill = std::move(step), .refills_ahead = true};
  }

  Destination to;
  SyncState state;
  SyncRules rules;
  Charset charset;
  RecordType plu_type = record_type("pl");
  RecordType ingredients_type;
  std::vector<PluTask> tasks;
  std::deque<Probe> probes;
  std::size_t listed = 0;
  SyncResult counts{to};
  TextCheck texts;  ///< Of those that the scale had, and no earlier sync has sent.
  bool sends_new_accents = false;

 private:
  void plan(const Article& article);
  void plan_deletion(int plu, Acknowledged& known);

  std::vector<const Article*> list_;  ///< Those for this scale.
  std::size_t remembered_ = state.size();
  bool is_distrusted_ = false;
};

/// Tells `guard` what a sync is about to do that may not be meant.
void check_risks(const SyncPlan& plan, const SyncSetup& setup, ChangeGuard& guard);

/// Reads the PLUs of the plan, and writes nothing.
class SyncSurvey {
 public:
  explicit SyncSurvey(SyncPlan& plan) : plan_(plan) {}

  /// Adds the next read. Returns false when all have been answered.
  bool step(Conversation& conversation);
  /// Gives, once, the PLU that was not as remembered and so made the plan grow.
  std::optional<int> take_contradiction() { return std::exchange(contradiction_, {}); }

 private:
  bool is_as_remembered(const Bytes& found, const Bytes& remembered, const Article* article) const;
  void contradict(int plu);

  SyncPlan& plan_;
  std::size_t surveyed_ = 0;
  std::size_t in_flight_ = 0;
  std::optional<int> contradiction_;
};

/// Is told of each change at once, since the job may be killed before it has a result.
class SyncListener {
 public:
  virtual ~SyncListener() = default;
  virtual bool shows_changes() const = 0;
  virtual void show(const std::string& change) = 0;
  virtual void arrived(const SyncChange& change) = 0;
  virtual void plu_done() = 0;
};

/// Writes what the survey has found to differ, and keeps the plan's state up to date.
class SyncSender {
 public:
  SyncSender(SyncPlan& plan, SyncListener& listener) : plan_(plan), listener_(listener) {}

  bool has_begun() const { return has_begun_; }
  void step(Conversation& conversation);
  /// In place of the steps, for a dry run without a scale.
  void show_from_memory();
  /// What was never sent is known again as it was before. `refused` if the conversation ended in a refusal.
  void end(bool refused);
  SyncResult result() const;

 private:
  std::vector<SyncChange> changes(const RecordType& type, int plu, const std::optional<Bytes>& old, const Bytes& wanted,
                                  std::bitset<32> fields) const;
  void show(const std::vector<SyncChange>& found, bool old_is_known) const;
  void note_arrival(const std::vector<SyncChange>& sent) const;
  void check_room(Conversation& conversation);
  void check_ingredients_room(Conversation& conversation);
  void sync_record(Conversation& conversation, PluTask& task);
  void sync_plu(Conversation& conversation, PluTask& task);
  void put(Conversation& conversation, const RecordType& type, PluTask& task, const Bytes& wanted,
           const std::optional<Bytes>& found, const std::function<void()>& done);
  Bytes ingredients_of(const PluTask& task) const;
  void finish(const PluTask& task);
  void finish_done_tasks();

  SyncPlan& plan_;
  SyncListener& listener_;
  bool has_begun_ = false;
  bool may_lack_plus_ = false;  ///< The scale has not kept a PLU that read as zeros, so each of those is read back.
  std::deque<std::vector<SyncChange>> in_flight_;  ///< What each write that awaits its answer changes.
  std::size_t started_ = 0;
  std::size_t next_ = 0;
};

}  // namespace shopwire::maxima
