#include "base/format.hpp"
#include "close/day.hpp"
#include "doctor/scale_questions.hpp"
#include "maxima/blank.hpp"
#include "maxima/grand_total.hpp"
#include "maxima/settings.hpp"

namespace shopwire::doctor {
namespace {

using namespace maxima;
using namespace sales;

constexpr std::string_view sell_something = "Sell two or three things, and run the doctor again";

class Sales {
 public:
  Sales(ScaleQuestions& scale, const Network& settings, int decimals, Checkup& checkup)
      : scale_(scale), settings_(settings), decimals_(decimals), checkup_(checkup) {}

  void examine() {
    const auto has_version = [](ByteView data) { return version_in(data).has_value(); };
    const auto told = version_in(scale_.ask_patiently(version_place, has_version).data);
    count_lines();
    read_vendors();
    read_lines();
    const auto version = examine_layout(settings_.ticket_version ? settings_.ticket_version : told, told);
    report_memory(version);
    if (version) keep_whole_tickets(TicketTypes(*version));
    if (!version) lines_.clear();
    const TicketSums sums(lines_, TicketTypes(version.value_or(0)), settings_.first_vendor);
    if (sums.tickets > 0) examine_sums(sums);
    if (const int highest = sums.by_plu.empty() ? 0 : sums.by_plu.rbegin()->first;
        highest > settings_.last_plu.value_or(highest))
      checkup_.wrong("sales", strf("it has sold plu {}, which is above LAST_PLU. Raise that key", highest));
    examine_totals(sums);
  }

 private:
  static Place line_place(int line) { return Place::of(ticket_file, line); }
  static int layout_of(int version) { return version >= newer_version ? newer_version : older_version; }
  static bool is_line(ByteView data) { return !is_zeros(data); }
  std::string money(Money amount) const { return amount_text(amount, decimals_); }

  void count_lines() {
    if (!is_line(scale_.ask_patiently(line_place(0), is_line).data)) return;
    const auto has = [&](int line) { return is_line(scale_.ask(line_place(line), is_line).data); };
    const int hint = line_count_in(scale_.ask(line_count_place).data);
    const bool is_right = hint > 0 && hint < last_register && has(hint - 1) && !has(hint);
    count_ = is_right ? hint : scale_.find_last(line_place, 0, last_register - 1, is_line) + 1;
  }

  void read_vendors() {
    const int last = static_cast<int>(record_type("vn").key.largest());
    const auto is_sound = [&](ByteView data) {
      return vendors_.type.is_valid(data) ||
             (!vendors_.records.empty() && data.size() == vendors_.records[0].data.size() &&
              !vendors_.type.is_complete(data));
    };
    for (int vendor = 0; vendor <= last; ++vendor) {
      Response totals = scale_.ask(Place::of(vendors_.type.file, vendor), is_sound);
      if (!totals.is_given() && vendor > 0) break;
      if (totals.is_given()) vendors_.records.push_back({scale_.to(), vendor, std::move(totals.data)});
    }
  }

  void read_lines() {
    constexpr int kept_for_plus = 15;
    const TicketTypes older(older_version);
    const TicketTypes newer(newer_version);
    const auto is_sound = [&](ByteView data) { return older.is_valid(data) || newer.is_valid(data); };
    for (int line = 0; line < count_ && (line < 5 || scale_.requests_left() > kept_for_plus); ++line) {
      Response response = scale_.ask(line_place(line), is_sound);
      if (!is_line(response.data)) break;
      lines_.push_back({scale_.to(), line, std::move(response.data)});
    }
    has_all_lines_ = std::ssize(lines_) == count_;
  }

  /// Returns the version with which the lines make sense, if there is one.
  std::optional<int> examine_layout(std::optional<int> ours, std::optional<int> told) {
    const std::string says = told ? strf("it says version {}", *told) : "it does not tell its version";
    if (lines_.empty() && !ours) {
      checkup_.wrong("tickets", strf("{}, so TICKET_VERSION is needed, and only tickets can show its value. {}", says,
                                     sell_something));
    } else if (lines_.empty()) {
      const bool is_overruled = told && layout_of(*told) != layout_of(*ours);
      checkup_.unknown("tickets",
                       strf("{}{}, and shows no tickets to confirm their layout. {}", says,
                            is_overruled ? strf(", unlike TICKET_VERSION={}", *ours) : "", sell_something),
                       {Need::of(keys().ticket_version, layout_of(*ours), layout_of(*ours))});
    }
    if (lines_.empty()) return {};
    const int first = ours.value_or(newer_version);
    for (const int version : {first, first >= newer_version ? older_version : newer_version}) {
      if (misreading_of(lines_, TicketTypes(version))) continue;
      const std::string text = strf("{}, and {} sense in the {} layout", says,
                                    counted(lines_.size(), "line") + (lines_.size() == 1 ? " makes" : " make"),
                                    version >= newer_version ? "newer" : "older");
      Need need = Need::of(keys().ticket_version, layout_of(version), {});
      if (version == ours) need.state = Need::State::met;
      checkup_.compare("tickets", text, {need});
      return version;
    }
    const Misreading misreading = misreading_of(lines_, TicketTypes(first)).value();
    checkup_.wrong("tickets",
                   strf("{}, so no job will erase them without --force. {}", misreading.symptom, misreading.cure));
    return {};
  }

  /// For a scale that does not give its first ticket line.
  void report_no_tickets() {
    const std::string advice = ", so no job can collect them. Send the doctor's --trace to your maintainer";
    if (is_line(scale_.ask(line_place(1), std::not_fn(is_line)).data))
      return checkup_.wrong("memory", "its ticket lines do not begin at 0" + advice);
    const Money sold = sum_of(vendors_.column("total"));
    if (sold == 0) return checkup_.right("memory", "it holds no tickets");
    const int count =
        line_count_in(scale_.ask(line_count_place, [](ByteView data) { return line_count_in(data) == 0; }).data);
    if (count > 0) return checkup_.wrong("memory", strf("it counts {} ticket lines and gives none{}", count, advice));
    checkup_.unknown("memory", strf("it gives no tickets, and its totals have {}. Unless they were collected, it keeps "
                                    "none that we can read",
                                    money(sold)));
  }

  void report_memory(std::optional<int> version) {
    if (count_ == 0) return report_no_tickets();
    const std::string text = strf("it holds {}, and has room for 10,000 to 20,000",
                                  counted(static_cast<std::size_t>(count_), "ticket line"));
    if (!settings_.is_nearly_full(count_)) return checkup_.right("memory", text);
    const bool has_wrapped = version && !TicketTypes(*version).is_header(lines_.front().data);
    checkup_.unknown("memory", strf("{}. {}. Close the day now, and collect with wmtotik between two closes", text,
                                    has_wrapped ? "It is full, and has dropped its oldest lines"
                                                : "It may be full, and then each sale drops the oldest lines"));
  }

  /// A full memory may begin in the middle of a ticket, and our reading may end in one.
  void keep_whole_tickets(const TicketTypes& types) {
    const auto begins_ticket = [&](const Record& line) { return types.is_header(line.data); };
    const auto last = std::find_if(lines_.rbegin(), lines_.rend(), begins_ticket);
    if (!has_all_lines_ && last != lines_.rend()) lines_.erase(std::prev(last.base()), lines_.end());
    lines_.erase(lines_.begin(), std::ranges::find_if(lines_, begins_ticket));
  }

  void examine_sums(const TicketSums& sums) {
    const std::string text = strf("in {} of {}, the lines add up to the header", sums.tickets - sums.not_adding_up,
                                  counted(sums.tickets, "ticket"));
    if (!mostly(sums.not_adding_up, sums.tickets) || sums.not_adding_up == 1) return checkup_.right("sums", text);
    checkup_.wrong(
        "sums", text +
                    ". Compare 'wmtotik' mode 0 with a printed ticket. If discounts explain it, nothing is lost: the "
                    "header counts, and the report has a row for the difference");
  }

  /// Whether the totals have at least what these tickets have sold, if the tickets' vendors are `shift` higher.
  static bool covers(const Amounts& totals, const TicketSums& sums, int shift) {
    return std::ranges::all_of(sums.by_vendor, [&](const auto& sold) {
      const auto total = totals.find(sold.first - shift);
      return sold.second < 0 || (total != totals.end() && total->second >= sold.second);
    });
  }

  /// Covering is not enough: after a grand total, the tickets may be one vendor's and the totals the next one's.
  bool shows_shift(const Amounts& totals, const TicketSums& sums, int shift) const {
    Amounts shifted;
    for (const auto& [vendor, sold] : sums.by_vendor) shifted[vendor - shift] = sold;
    if (has_all_lines_) return shifted == totals;
    return shifted.size() > 1 && shifted.size() == totals.size() && covers(totals, sums, shift);
  }

  /// In words; empty if the first PLUs that were sold have those amounts in their totals.
  std::string plu_difference(const TicketSums& sums) {
    constexpr int most_compared = 6;
    Registers plus("acpl");
    int compared = 0;
    for (const auto& [plu, sold] : sums.by_plu) {
      if (plu == 0 || sums.not_adding_up > 0 || ++compared > most_compared || scale_.requests_left() < 0) continue;
      const auto agrees = [&, amount = sold](ByteView data) {
        const Money total = number_in(plus.type.field("amount"), data);
        return has_all_lines_ ? total == amount : total >= amount;
      };
      const Bytes totals = scale_.ask(Place::of(plus.type.file, plu), agrees).data;
      if (!agrees(totals))
        return strf("plu {} has {} in the tickets and {} in the totals", plu, money(sold),
                    money(number_in(plus.type.field("amount"), totals)));
    }
    return {};
  }

  /// Whether the vendors' totals, read from `shift` bytes further on, are those of the tickets or of their payments.
  bool totals_add_up(int shift, const TicketSums& sums) const {
    Registers moved = vendors_;
    for (Record& each : moved.records) {
      each.data.insert(each.data.begin(), static_cast<std::size_t>(std::max(-shift, 0)), 0);
      each.data.erase(each.data.begin(),
                      each.data.begin() + std::clamp<std::ptrdiff_t>(shift, 0, std::ssize(each.data)));
    }
    const Money total = sum_of(moved.column("total"));
    Money paid = 0;
    for (const char* payment : {"credit", "card", "cheque", "voucher"}) paid += sum_of(moved.column(payment));
    return total != 0 && (total == paid || total == sum_of(sums.by_vendor));
  }

  /// By how many bytes the totals' fields are out of place; 0 if nothing shows that they are.
  int shift_of_totals(const TicketSums& sums) const {
    for (const int shift : {0, 1, -1, 2, -2, 3, -3, 5, -5}) {
      if (totals_add_up(shift, sums)) return shift;
    }
    return 0;
  }

  void examine_totals(const TicketSums& sums) {
    const auto gives_plu = [&](int plu) { return scale_.ask(Place::of(record_type("acpl").file, plu)).is_given(); };
    if (vendors_.records.empty() || !(gives_plu(0) || gives_plu(1))) {
      return checkup_.wrong("totals", strf("it does not give the {}' totals, so wmclose cannot work. Use wmtotik",
                                           vendors_.records.empty() ? "vendors" : "PLUs"));
    }
    if (const int shift = shift_of_totals(sums); shift != 0) {
      return checkup_.wrong(
          "totals", strf("they add up only if their fields begin {} {}, for which there is no setting. Send the "
                         "doctor's --trace to your maintainer, and collect with wmtotik meanwhile",
                         counted(static_cast<std::size_t>(std::abs(shift)), "byte"), shift > 0 ? "later" : "earlier"));
    }
    for (const auto& misreading : {vendors_.misreading(), misplaced_totals(vendors_, sums)}) {
      if (misreading)
        return checkup_.wrong("totals", strf("{}, so wmclose will not clear them without --force. {}",
                                             misreading->symptom, misreading->cure));
    }
    if (sums.by_vendor.empty())
      return checkup_.unknown("totals",
                              "there are no tickets to compare them with, or to show how those number the vendors");
    const Amounts totals = vendors_.column("total");
    const int other = 1 - settings_.first_vendor;
    const bool is_covered = covers(totals, sums, 0);
    if (!is_covered && shows_shift(totals, sums, other - settings_.first_vendor)) {
      return checkup_.wrong("totals",
                            strf("they agree with the tickets only if those number the vendors from {}", other),
                            {Need::of(keys().first_vendor, other, settings_.first_vendor)});
    }
    std::string difference = plu_difference(sums);
    if (has_all_lines_ ? sums.by_vendor != totals : !is_covered) {
      difference =
          strf("the tickets that were read have {} for {}, and the totals {} for {}", money(sum_of(sums.by_vendor)),
               counted(sums.by_vendor.size(), "vendor"), money(sum_of(totals)), totals.size());
    }
    if (!difference.empty())
      return checkup_.unknown("totals", difference +
                                            ". A sale just now, an earlier erase or grand total, or a PLU above 9999, "
                                            "of which a ticket keeps four digits, would explain "
                                            "that. Run the doctor again after a close and a few sales");
    if (!has_all_lines_)
      return checkup_.unknown(
          "totals", strf("they cover the first {}, and there are too many to add up. The close compares them all",
                         counted(sums.tickets, "ticket")));
    checkup_.right("totals", strf("they agree with the tickets, at {}", money(sum_of(totals))),
                   {Need::of(keys().first_vendor, settings_.first_vendor, settings_.first_vendor)});
  }

  ScaleQuestions& scale_;
  const Network& settings_;
  int decimals_;
  Checkup& checkup_;
  int count_ = 0;
  Records lines_;  ///< The oldest, as many as the requests allow.
  bool has_all_lines_ = false;
  Registers vendors_{"acvn"};
};

}  // namespace

void examine_sales(ScaleQuestions& scale, const Network& settings, int decimals, Checkup& checkup) {
  Sales(scale, settings, decimals, checkup).examine();
}

}  // namespace shopwire::doctor
