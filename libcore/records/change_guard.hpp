#pragma once

#include "base/reporter.hpp"
#include "config/config.hpp"

// Changes that are more likely the result of a wrong or half-written file than meant.

namespace shopwire {

struct GuardKeys : KeyGroup {
  GuardKeys() : KeyGroup({""}) {}

  OptionalKey<RealNumber> price_factor{this,
                                       "MAX_PRICE_FACTOR",
                                       {1, 1'000'000},
                                       "only warn, at 5",
                                       "wmsync refuses a price or an offer that rises or falls by more than this "
                                       "factor, or to zero, unless `--force` is given"};
  OptionalKey<RealNumber> delete_percent{
      this,
      "MAX_DELETE",
      {0, 100},
      "only warn, at 20",
      "`--prune` and `dct-load --replace` refuse to drop more than this per cent of a list, unless `--force` is given"};
};

struct PriceChange {
  int plu = 0;
  std::int64_t before = 0;
  std::int64_t after = 0;
  std::string_view field = "price";
};

/// Warns of such changes. Those past a limit in PARGAT.INI are kept for enforce().
class ChangeGuard {
 public:
  ChangeGuard(const Config& config, bool force, Reporter& reporter);

  /// Whether enforce() could fail.
  bool limits_prices() const { return price_factor_.has_value() || is_strict_; }
  bool limits_deleting() const { return delete_percent_.has_value() || is_strict_; }

  /// `unchanged` is how many other prices the list has.
  void check_prices(const std::string& where, std::span<const PriceChange> changes, int decimals,
                    std::size_t unchanged = 0);
  /// `names` says which they are, and `noun` what.
  void check_deleting(const std::string& where, std::size_t dropped, std::size_t total, std::string_view noun,
                      const std::string& names);
  /// For any other change that may not be meant. With STRICT=1 and no `force`, enforce() refuses it.
  void doubt(std::string_view message);
  /// A usage error that names all that is past a limit.
  void enforce() const;

 private:
  Reporter& reporter_;
  std::optional<double> price_factor_;
  std::optional<double> delete_percent_;
  bool is_strict_ = false;
  Strings refusals_;
  std::string other_decimals_;  ///< The advice, if DECIMALS would explain the refused prices.
};

}  // namespace shopwire
