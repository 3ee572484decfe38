#pragma once

#include "maxima/transfer.hpp"
#include "prices/sync.hpp"
#include "prices/sync_state.hpp"

// The sync of releases 1.0.0 and 1.1.0, whose caller had to lock, save and guard. sync_prices() does all of that.

namespace shopwire::maxima {

class ScaleSync;

struct SyncOptions {
  bool full = false;
  bool verify = false;
  bool prune = false;
  bool dry_run = false;
  int decimals = 2;
  std::function<void(const std::string&)> on_change{};
  std::function<void()> on_progress{};
  std::function<void(const SyncChange&)> on_sent{};
  std::function<void(const ScaleSync&, int plu)> on_contradiction{};
  std::function<void(const ScaleSync&)> before_sending{};
};

class ScaleSync {
 public:
  /// `list` and `options` must outlive this object. Save state() before anything is sent, and after recall_unsent().
  [[deprecated("use sync_prices()")]] ScaleSync(Destination to, const std::vector<Article>& list, SyncState state,
                                                const Network& network, const SyncOptions& options);

  Destination destination() const;
  const SyncState& state() const;
  std::size_t tasks() const;
  std::size_t listed() const;
  void inherit(const SyncState& other);
  Conversation survey();
  SyncRisks risks() const;
  std::vector<int> plus_due() const;
  Conversation conversation();
  void recall_unsent(bool refused);
  void describe_changes();
  std::string summary() const;

 private:
  struct Stages;

  bool survey_step(Conversation& conversation);

  std::shared_ptr<Stages> stages_;
};

}  // namespace shopwire::maxima
