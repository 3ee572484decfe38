#pragma once

#include "maxima/price_list.hpp"
#include "maxima/sync_state.hpp"
#include "maxima/transfer.hpp"

namespace shopwire::maxima {

struct SyncOptions {
  bool full = false;
  bool verify = false;
  bool prune = false;
  bool dry_run = false;
  int decimals = 2;
  /// Told of each difference in words: before it is sent, or in place of that in a dry run.
  std::function<void(const std::string&)> on_change{};
  std::function<void()> on_progress{};
};

/// Brings one scale into line with a price list.
class ScaleSync {
 public:
  /// Works out what may differ. `state` then has those PLUs as unknown, which is how it must be saved before they are
  /// sent: a job that is killed cannot say which arrived.
  ScaleSync(Destination to, const std::vector<Article>& list, SyncState state, const Network& network,
            const SyncOptions& options);

  Destination destination() const { return to_; }
  const SyncState& state() const { return state_; }
  std::size_t tasks() const { return tasks_.size(); }
  std::size_t listed() const { return listed_; }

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
  };

  void next_step(Conversation& conversation);
  void sync_record(Conversation& conversation, Task& task);
  void sync_ingredients(Conversation& conversation, Task& task);
  void put(Conversation& conversation, const RecordType& type, int plu, const Bytes& wanted,
           const std::optional<Bytes>& found, const std::function<void()>& done);
  /// Reports each field that differs, and returns whether any does. `old` is nothing if it is not known.
  bool report(const RecordType& type, int plu, const std::optional<Bytes>& old, const Bytes& wanted,
              std::bitset<32> fields) const;
  void plan(const Article& article);
  Bytes ingredients_of(const Task& task) const;
  void finish(const Task& task);

  Destination to_;
  SyncState state_;
  const SyncOptions& options_;
  Charset charset_;
  RecordType plu_type_;
  RecordType ingredients_type_;
  std::vector<Task> tasks_;
  std::size_t next_ = 0;
  bool task_wrote_ = false;
  std::size_t listed_ = 0;
  std::size_t unchanged_ = 0;
  std::size_t sent_ = 0;
  std::size_t deleted_ = 0;
  std::size_t not_listed_ = 0;
};

}  // namespace shopwire::maxima
