#include <algorithm>
#include <limits>
#include <set>

#include "base/format.hpp"
#include "maxima/blank.hpp"
#include "maxima/room.hpp"
#include "prices/sync_stages.hpp"

// Judging what a sync is about to send, whatever file it came from.

namespace shopwire::maxima {
namespace {

/// What the prices of a list say about any one amount in it.
class UsualPrices {
 public:
  UsualPrices(std::span<const Article* const> list, const Field& price, int decimals)
      : unit_(DecimalDigits{"1", ""}.units(static_cast<std::size_t>(decimals)).value_or(1)) {
    std::vector<std::int64_t> all;
    for (const Article* article : list) {
      if (const std::int64_t amount = read_number(price, article->data).value_or(0); amount > 0) all.push_back(amount);
    }
    std::ranges::sort(all);
    std::vector<std::int64_t> trusted = all;
    std::erase_if(trusted, [&](std::int64_t amount) { return could_be_cents(amount); });
    if (trusted.empty()) return;
    far_ = far_factor * trusted[(trusted.size() - 1) / 2];
    const auto gap =
        std::ranges::adjacent_find(all, [&](std::int64_t a, std::int64_t b) { return b > far_ && b > 2 * a; });
    top_ = gap == all.end() ? all.back() : *gap;
  }

  /// A shop may well have a few dear articles. So an amount must be far above the middle price, and either have no
  /// other near it, or be what a price in cents would give.
  bool stands_out(std::int64_t amount) const { return amount > far_ && (amount > 2 * top_ || could_be_cents(amount)); }

 private:
  static constexpr std::int64_t far_factor = 20;

  bool could_be_cents(std::int64_t amount) const { return unit_ > 1 && amount % unit_ == 0 && amount >= unit_ * unit_; }

  std::int64_t unit_;
  std::int64_t far_ = std::numeric_limits<std::int64_t>::max();
  std::int64_t top_ = 0;  ///< The dearest price before the first wide gap.
};

constexpr std::int64_t highest_offer_factor = 5;

/// One that is far above its price counts among the odd amounts instead.
void judge_offer(int plu, std::int64_t offer, std::int64_t price, SyncRisks& risks) {
  const bool is_odd = offer > price ? offer <= highest_offer_factor * price : highest_offer_factor * offer < price;
  if (is_odd && (risks.odd_offers.empty() || risks.odd_offers.back() != plu)) risks.odd_offers.push_back(plu);
}

void judge_new_plu(const RecordType& type, int plu, const Bytes& wanted, SyncRisks& risks) {
  if (read_number(type.field("price"), wanted) == 0) risks.new_for_free.push_back(plu);
  if (text_length(ByteView(wanted).first(segment_size)) == 0) risks.new_without_name.push_back(plu);
}

/// `old` is empty if it is not known.
void judge_amounts(const RecordType& type, const Article& article, const Bytes& old, const Bytes& wanted,
                   const std::function<bool(std::int64_t)>& stands_out, SyncRisks& risks) {
  const std::int64_t price = read_number(type.field("price"), wanted).value_or(0);
  for (const Field& field : type.fields) {
    const std::string_view name = field.column.name;
    if (!is_price(name)) continue;
    const bool is_offer = name != "price";
    const std::int64_t before = old.empty() ? 0 : read_number(field, old).value_or(0);
    const std::int64_t after = read_number(field, wanted).value_or(0);
    if (before == after && !is_offer) ++risks.same_prices;
    // It is usual for an offer to end.
    if (before == after || (is_offer && after == 0)) continue;
    if (!is_offer && before > 0 && std::ranges::count(article.ended_prices, before) > 0) continue;
    if (is_offer) judge_offer(article.plu, after, price, risks);
    if (!is_offer || before > 0) risks.prices.push_back({article.plu, before, after, name});
    if (before == 0 && (is_offer && price > 0 ? after > highest_offer_factor * price : stands_out(after)))
      risks.odd_amounts.push_back({article.plu, article.line, name, after});
  }
}

/// Whether the scale has ingredients from an earlier sync, and is to get none, or a mere number.
bool loses_ingredients(const PluTask& task) {
  const auto& wanted = task.article->ingredients;
  if (!task.ingredients_due || !task.before || !wanted || !(wanted->empty() || all_digits(*wanted))) return false;
  const std::string& had = task.before->ingredients;
  return !had.empty() && had != "?" && had != fingerprint("") && had != fingerprint(*wanted);
}

std::string name_in(const Bytes& record) {
  return std::string(trim_end(chars_of(record).substr(
      0, std::min(record.size(), text_length(ByteView(record).first(std::min(record.size(), segment_size)))))));
}

/// The PLUs that are to get another's name, as when the names or the numbers of a list have slipped by a row.
std::vector<int> taking_names(const SyncPlan& plan) {
  std::set<std::string> held;
  std::map<int, std::string> renamed;
  for (const PluTask& task : plan.tasks) {
    const std::string old = name_in(task.found.value_or(task.before ? task.before->record : Bytes()));
    held.insert(old);
    if (task.article != nullptr && task.article->given[0] && !old.empty() && old != name_in(task.article->data))
      renamed[task.plu] = name_in(task.article->data);
  }
  std::vector<int> plus;
  if (renamed.empty()) return plus;
  for (const auto& entry : plan.state) held.insert(name_in(entry.second.record));
  for (const auto& [plu, name] : renamed) {
    if (!name.empty() && held.contains(name)) plus.push_back(plu);
  }
  return plus;
}

std::string odd_amounts_text(std::span<const OddAmount> amounts, const SyncSetup& setup) {
  constexpr std::size_t most_in_full = 10;
  Strings parts;
  std::vector<int> others;
  for (const OddAmount& each : amounts) {
    if (parts.size() < most_in_full) {
      parts.push_back(strf("{} {} for plu {} ({})", each.field, amount_text(each.amount, setup.rules.decimals),
                           each.plu, setup.place ? setup.place(each.line) : strf("line {}", each.line)));
    } else if (others.empty() || others.back() != each.plu) {
      others.push_back(each.plu);
    }
  }
  if (!others.empty()) parts.push_back("and plu " + int_list_text(others));
  return join(parts, ", ");
}

}  // namespace

bool SyncPlan::has_lost(const PluTask& task) const {
  return is_distrusted_ && task.article != nullptr && task.before && task.found &&
         is_blank_plu(plu_type, {to, task.plu, *task.found});
}

SyncRisks SyncPlan::risks() const {
  SyncRisks risks{{}, {}, remembered_, {}, {}, counts.unchanged};
  std::optional<UsualPrices> usual;
  const auto stands_out = [&](std::int64_t amount) {
    if (!usual) usual.emplace(list_, plu_type.field("price"), rules.decimals);
    return usual->stands_out(amount);
  };
  for (const PluTask& task : tasks) {
    const Bytes old = task.found.value_or(task.before ? task.before->record : Bytes());
    const bool is_new = !old.empty() && is_blank_plu(plu_type, {to, task.plu, old});
    if (task.article == nullptr) {
      if (!is_new) risks.deleted.push_back(task.plu);
      continue;
    }
    const Bytes wanted = task.article->applied_to(plu_type, old.empty() ? task.article->data : old);
    judge_amounts(plu_type, *task.article, old, wanted, stands_out, risks);
    if (has_lost(task)) continue;  // It is not new, and a missing name must not keep a wiped scale empty.
    if (loses_ingredients(task)) risks.without_ingredients.push_back(task.plu);
    if (is_new || (old.empty() && !task.before)) risks.new_plus.push_back(task.plu);
    if (is_new && task.article->given.any()) judge_new_plu(plu_type, task.plu, wanted, risks);
  }
  for (std::vector<int>* plus :
       {&risks.deleted, &risks.new_for_free, &risks.new_without_name, &risks.odd_offers, &risks.without_ingredients})
    std::ranges::sort(*plus);
  return risks;
}

void check_risks(const SyncPlan& plan, const SyncSetup& setup, ChangeGuard& guard) {
  const SyncRisks risks = plan.risks();
  guard.check_prices(plan.to.str(), risks.prices, plan.rules.decimals, risks.same_prices);
  if (!risks.odd_amounts.empty()) {
    guard.doubt(strf("{}: new and far above the rest of the list, so perhaps typed without the decimal mark: {}",
                     plan.to, odd_amounts_text(risks.odd_amounts, setup)));
  }
  const auto warn_of = [&](const std::vector<int>& plus, std::string_view what) {
    if (!plus.empty()) guard.doubt(strf("{}: {}: plu {}", plan.to, what, int_list_text(plus)));
  };
  warn_of(risks.odd_offers, "an offer is above its price, or below a fifth of it");
  warn_of(risks.without_ingredients, "the ingredients, and so the allergens, are taken off the label");
  warn_of(taking_names(plan), "an article gets the name of another, so the list's names or numbers may have slipped");
  if (const std::string text = doubt_about_long_plus(plan.to, risks.new_plus); !text.empty()) guard.doubt(text);
  guard.check_deleting(plan.to.str(), risks.deleted.size(), risks.remembered, "PLU",
                       "plu " + int_list_text(risks.deleted));
  if (!risks.new_for_free.empty()) {
    guard.doubt(strf("{}: {} will cost {}: plu {}", plan.to, counted(risks.new_for_free.size(), "new PLU"),
                     amount_text(0, plan.rules.decimals), int_list_text(risks.new_for_free)));
  }
  if (!risks.new_without_name.empty()) {
    guard.doubt(strf("{}: {} will have no name: plu {}. If the list has the names, pass --map name=COLUMN", plan.to,
                     counted(risks.new_without_name.size(), "new PLU"), int_list_text(risks.new_without_name)));
  }
}

}  // namespace shopwire::maxima
