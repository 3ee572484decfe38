#pragma once

#include "maxima/exchange.hpp"
#include "prices/price_list.hpp"
#include "records/change_guard.hpp"

// Making scales match a price list, by sending only what differs.

namespace shopwire::maxima {

struct SyncRules {
  bool full = false;    ///< Send everything again.
  bool verify = false;  ///< Compare with the scale and not with what is remembered of it, and read back what is sent.
  bool prune = false;   ///< Delete the PLUs that an earlier sync had and the list does not.
  bool dry_run = false;
  int decimals = 2;  ///< The key DECIMALS.
};

struct SyncSetup {
  std::vector<Destination> scales;  ///< Each only once.
  Path state_folder;                ///< Needed. The tools use Config::state_folder().
  SyncRules rules{};
  CsvStyle log_style = CsvStyle::plain;  ///< Used if changes.csv has yet to be created.
  /// Gets each difference in words: before it is sent, or in place of that in a dry run.
  std::function<void(const std::string&)> show_change{};
  /// Says where a line of the list is, as TableFile::place() does.
  std::function<std::string(int line)> place{};
};

/// A field that a sync has changed in a scale.
struct SyncChange {
  Destination to;
  int plu = 0;
  std::string_view field;
  Kind kind = Kind::text;
  std::string before;  ///< As a person reads it: a price has its decimals. Empty if it is not known.
  std::string after;
};

/// An amount for which the scale has none to compare with, and which is far above the rest of the list.
struct OddAmount {
  int plu = 0;
  int line = 0;
  std::string_view field;
  std::int64_t amount = 0;
};

/// What a sync is about to do that may not be meant.
struct SyncRisks {
  std::vector<PriceChange> prices;
  std::vector<int> deleted;
  std::size_t remembered = 0;     ///< How many PLUs earlier syncs have had.
  std::vector<int> new_for_free;  ///< New PLUs whose price is 0.
  std::vector<int> new_plus{};
  std::size_t same_prices = 0;  ///< How many PLUs of the list keep their price.
  std::vector<int> new_without_name{};
  std::vector<OddAmount> odd_amounts{};
  std::vector<int> odd_offers{};
  std::vector<int> without_ingredients{};  ///< PLUs that lose theirs.
};

/// How one scale's sync has ended, in PLUs.
struct SyncResult {
  Destination to;
  std::size_t sent = 0;
  std::size_t unchanged = 0;
  std::size_t deleted = 0;
  std::size_t still_to_do = 0;
  std::size_t not_listed = 0;  ///< Those that `prune` would have deleted.
  std::optional<Error> failure{};
  std::size_t lost = 0;  ///< Those that an earlier sync had sent, and the scale no longer had.

  std::string summary(bool dry_run) const;
};

struct SyncOutcome {
  std::vector<SyncResult> scales;
  bool ran_to_the_end = true;     ///< False if something stopped all scales, as a signal does.
  std::vector<Error> failures{};  ///< Of the whole job and of each scale, for fail_together().
};

/// Throws only before any scale is changed. `exchange` may be null for a dry run, which then works from memory alone.
SyncOutcome sync_prices(Exchange* exchange, const Network& network, const std::vector<Article>& list,
                        const SyncSetup& setup, ChangeGuard& guard, Reporter& reporter);

/// Leaves out the rows for other scales than these, with a warning. If these are `all` there are, that is a mistake.
void drop_other_sections(std::vector<Article>& list, const TableFile& file, std::span<const Destination> scales,
                         bool all, Reporter& reporter);

}  // namespace shopwire::maxima
