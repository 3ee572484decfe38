#include "records/change_guard.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/error.hpp"
#include "base/format.hpp"
#include "store/erasing.hpp"

namespace shopwire {
namespace {

constexpr double usual_price_factor = 5;
constexpr double usual_delete_percent = 20;

bool exceeds(const PriceChange& change, double factor) {
  const auto [low, high] = std::minmax({change.before, change.after});
  return change.before > 0 && static_cast<double>(high) > factor * static_cast<double>(low);
}

std::string prices_text(const std::string& where, const std::vector<PriceChange>& changes, double factor,
                        int decimals) {
  constexpr std::size_t most_in_full = 10;
  Strings parts;
  std::vector<int> others;
  for (const PriceChange& change : changes) {
    if (parts.size() < most_in_full) {
      parts.push_back(strf("{}plu {} from {} to {}", change.field == "price" ? "" : strf("{} of ", change.field),
                           change.plu, amount_text(change.before, decimals), amount_text(change.after, decimals)));
    } else if (others.empty() || others.back() != change.plu) {
      others.push_back(change.plu);
    }
  }
  if (!others.empty()) parts.push_back("and plu " + int_list_text(others));
  return strf("{}: {} would change by more than a factor of {:g}, or to zero: {}", where,
              counted(changes.size(), "price"), factor, join(parts, ", "));
}

/// Empty unless most prices differ from the scale's by about the same power of ten.
std::string advice_on_decimals(std::span<const PriceChange> changes, int decimals, std::size_t unchanged) {
  constexpr int most_decimals = 3;
  std::map<int, std::vector<PriceChange>> by_decimals;
  std::size_t all = unchanged;
  for (const PriceChange& change : changes) {
    if (change.before <= 0 || change.after <= 0) continue;
    ++all;
    const double shift = std::log10(static_cast<double>(change.before) / static_cast<double>(change.after));
    by_decimals[decimals + static_cast<int>(std::lround(shift))].push_back(change);
  }
  for (const auto& [other, those] : by_decimals) {
    if (other == decimals || other < 0 || other > most_decimals || !mostly(those.size(), all)) continue;
    return strf(
        "Most prices are off by the same power of ten. If the scale's display shows {} for plu {}, set DECIMALS={}",
        amount_text(those.front().before, other), those.front().plu, other);
  }
  return {};
}

}  // namespace

ChangeGuard::ChangeGuard(const Config& config, bool force, Reporter& reporter) : reporter_(reporter) {
  if (force) return;
  is_strict_ = config.get(keys_of<GeneralKeys>().strict);
  price_factor_ = config.get(keys_of<GuardKeys>().price_factor);
  delete_percent_ = config.get(keys_of<GuardKeys>().delete_percent);
}

void ChangeGuard::doubt(std::string_view message) {
  if (!is_strict_) return reporter_.warn(message);
  refusals_.push_back(strf("{} (STRICT)", message));
}

void ChangeGuard::check_prices(const std::string& where, std::span<const PriceChange> changes, int decimals,
                               std::size_t unchanged) {
  std::vector<PriceChange> refused;
  std::vector<PriceChange> doubtful;
  for (const PriceChange& change : changes) {
    if (price_factor_ && exceeds(change, *price_factor_)) {
      refused.push_back(change);
    } else if (exceeds(change, usual_price_factor)) {
      doubtful.push_back(change);
    }
  }
  const std::string advice = advice_on_decimals(changes, decimals, unchanged);
  // A wider limit in PARGAT.INI allows what lies within it.
  if (!doubtful.empty()) {
    const std::string text =
        prices_text(where, doubtful, usual_price_factor, decimals) + (advice.empty() ? "" : ". " + advice);
    price_factor_ ? reporter_.warn(text) : doubt(text);
  }
  if (!refused.empty() && !advice.empty()) other_decimals_ = advice;
  if (price_factor_ && !refused.empty())
    refusals_.push_back(prices_text(where, refused, *price_factor_, decimals) + " (MAX_PRICE_FACTOR)");
}

void ChangeGuard::check_deleting(const std::string& where, std::size_t dropped, std::size_t total,
                                 std::string_view noun, const std::string& names) {
  const auto is_past = [&](double percent) {
    return static_cast<double>(dropped) * 100 > percent * static_cast<double>(total);
  };
  const std::string text = strf("{}: {} of {} would be deleted: {}", where, dropped, counted(total, noun), names);
  if (delete_percent_ && is_past(*delete_percent_)) {
    refusals_.push_back(strf("{} (MAX_DELETE is {:g} %)", text, *delete_percent_));
  } else if (is_past(usual_delete_percent)) {
    delete_percent_ ? reporter_.warn(text) : doubt(text);
  }
}

void ChangeGuard::enforce() const {
  if (!other_decimals_.empty()) {
    fail(Exit::usage, join(refusals_, "; "),
         strf("Nothing was changed. {}. Otherwise check the file's prices, since --force sends them as they are",
              other_decimals_));
  }
  if (!refusals_.empty())
    fail(Exit::usage, join(refusals_, "; "),
         "Nothing was changed. Check that the file is the right one, and whole; if this is meant, pass --force");
}

}  // namespace shopwire
