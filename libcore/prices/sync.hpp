#pragma once

#include "maxima/transfer.hpp"
#include "prices/price_list.hpp"
#include "prices/sync_state.hpp"
#include "records/change_guard.hpp"

namespace shopwire::maxima {

class ScaleSync;

/// A field that a sync has changed in a scale.
struct SyncChange {
  Destination to;
  int plu = 0;
  std::string_view field;
  Kind kind = Kind::text;
  std::string before;  ///< As a person reads it: a price has its decimals. Empty if it is not known.
  std::string after;
};

/// What a sync is about to do that may not be meant.
struct SyncRisks {
  std::vector<PriceChange> prices;
  std::vector<int> deleted;
  std::size_t remembered = 0;     ///< How many PLUs earlier syncs have had.
  std::vector<int> new_for_free;  ///< New PLUs whose price is 0.
};

struct SyncOptions {
  bool full = false;
  bool verify = false;
  bool prune = false;
  bool dry_run = false;
  int decimals = 2;
  /// Told of each difference in words: before it is sent, or in place of that in a dry run.
  std::function<void(const std::string&)> on_change{};
  std::function<void()> on_progress{};
  std::function<void(const SyncChange&)> on_sent{};
  /// The scale does not have that PLU as it is remembered, so everything will be compared. state() no longer knows any.
  std::function<void(const ScaleSync&, int plu)> on_contradiction{};
  /// Called once for a scale, when it has been read and before anything is written to it.
  std::function<void(const ScaleSync&)> before_sending{};
};

/// Brings one scale into line with a price list.
class ScaleSync {
 public:
  /// Works out what may differ. `state` then has those PLUs as unknown, which is how it must be saved before they are
  /// sent: a job that is killed cannot say which arrived. `list` must outlive this object.
  ScaleSync(Destination to, const std::vector<Article>& list, SyncState state, const Network& network,
            const SyncOptions& options);

  Destination destination() const { return to_; }
  const SyncState& state() const { return state_; }
  std::size_t tasks() const { return tasks_.size(); }
  std::size_t listed() const { return listed_; }

  /// For a scale that may have had another address. A PLU of that address's memory which the list lacks becomes this
  /// one's, if the scale has it just so.
  void inherit(const SyncState& other);
  /// Reads the PLUs that may have to change, and writes nothing.
  Conversation survey();
  /// From the survey or, without one, from memory.
  SyncRisks risks() const;
  /// The PLUs that may be written.
  std::vector<int> plus_due() const;
  /// What is left of the survey, and then the changes.
  Conversation conversation();
  /// After the conversation: what was never sent is known again as it was before. `refused` if it ended in a refusal.
  void recall_unsent(bool refused);
  /// A dry run from memory alone.
  void describe_changes();
  std::string summary() const;

 private:
  struct Task {
    int plu = 0;
    const Article* article = nullptr;  ///< None: delete the PLU.
    bool record_due = false;
    bool ingredients_due = false;
    std::optional<Acknowledged> before{};  ///< Nothing if no sync has had it.
    std::optional<Bytes> found{};          ///< What the survey read; nothing if the scale refused.
    bool wrote = false;
  };

  /// A PLU that is read only to see whether the scale has it as some memory says.
  struct Probe {
    int plu = 0;
    Acknowledged known;
    bool inherited = false;
  };

  bool compares_all() const { return options_.full || options_.verify || contradicted_; }
  bool is_as_remembered(const Bytes& found, const Bytes& remembered, const Article* article) const;
  void plan_deletion(int plu, Acknowledged& known);
  void add_spot_check();
  void contradict(int plu);
  void take_probe(const Probe& probe, const std::optional<Bytes>& found);
  /// Returns whether the survey goes on.
  bool survey_step(Conversation& conversation);
  std::vector<SyncChange> changes(const RecordType& type, int plu, const std::optional<Bytes>& old, const Bytes& wanted,
                                  std::bitset<32> fields) const;
  void announce(const std::vector<SyncChange>& found, bool old_is_known) const;
  void log_changes(const std::vector<SyncChange>& sent) const;
  void finish_done_tasks();

  void check_room(Conversation& conversation);
  void check_ingredients_room(Conversation& conversation);
  void next_step(Conversation& conversation);
  void sync_record(Conversation& conversation, Task& task);
  void sync_plu(Conversation& conversation, Task& task);
  void put(Conversation& conversation, const RecordType& type, Task& task, const Bytes& wanted,
           const std::optional<Bytes>& found, const std::function<void()>& done);
  void plan(const Article& article);
  Bytes ingredients_of(const Task& task) const;
  void finish(const Task& task);

  Destination to_;
  const std::vector<Article>& list_;
  SyncState state_;
  const SyncOptions& options_;
  Charset charset_;
  RecordType plu_type_;
  RecordType ingredients_type_;
  std::vector<Task> tasks_;
  std::deque<Probe> probes_;
  std::size_t surveyed_ = 0;
  bool contradicted_ = false;
  bool sending_ = false;
  bool may_lack_plus_ = false;  ///< The scale has not kept a PLU that read as zeros, so each of those is read back.
  std::deque<std::vector<SyncChange>> in_flight_;  ///< What each write that awaits its answer changes.
  std::size_t reads_in_flight_ = 0;
  std::size_t started_ = 0;
  std::size_t remembered_ = 0;
  std::size_t next_ = 0;
  std::size_t listed_ = 0;
  std::size_t unchanged_ = 0;
  std::size_t sent_ = 0;
  std::size_t deleted_ = 0;
  std::size_t not_listed_ = 0;
};

}  // namespace shopwire::maxima
