#include <limits>
#include <utility>

#include "app/tool.hpp"
#include "maxima/settings.hpp"
#include "report/report_views.hpp"

namespace shopwire::app {
namespace {

using namespace sales;

/// A day alone stands for that time of it.
Minute parse_limit(std::string_view what, std::string_view text, std::string_view time_of_day) {
  constexpr std::size_t date_length = 10;
  const std::string word = lower(trim(text));
  const auto today = DateTime::now().epoch();
  std::string full = word == "today" || word == "yesterday"
                         ? DateTime::from_epoch(word == "today" ? today : today - 24h).date()
                         : word;
  if (full.size() == date_length) full += time_of_day;
  try {
    return minute_of(DateTime::require(full));
  } catch (const Error&) {
    fail(Exit::usage,
         strf("{} is {}, but must be a day like 2026-12-20, a time like 2026-12-20T14:30, today or yesterday", what,
              quote(text)));
  }
}

Minute parse_from(std::string_view what, std::string_view text) { return parse_limit(what, text, "T00:00"); }
Minute parse_to(std::string_view what, std::string_view text) { return parse_limit(what, text, "T23:59"); }

class SalesReport : public Program {
  void declare(Options& options) override {
    const Choice<Grouping> groupings{
        {"sale", Grouping::sale},         {"plu", Grouping::plu},       {"vendor", Grouping::vendor},
        {"hour", Grouping::hour},         {"day", Grouping::day},       {"payment", Grouping::payment},
        {"vat", Grouping::vat},           {"family", Grouping::family}, {"month", Grouping::month},
        {"terminal", Grouping::terminal}, {"shop", Grouping::shop},     {"cashup", Grouping::cashup}};
    const Choice<Format> forms{
        {"table", Format::fixed}, {"csv", Format::csv}, {"json", Format::json}, {"fixed", Format::fixed}};
    options.value("by", "VIEW", grouping_, groupings, "what a row stands for: one of the views above (default day)");
    options.value("from", "DAY", period_.from, Custom<Minute>{parse_from},
                  "the first day: 2026-12-20, today or yesterday; or a time, 2026-12-20T14:30");
    options.value("to", "DAY", period_.to, Custom<Minute>{parse_to}, "the last day or minute, which is included");
    options.value("format", "table|csv|json", format_, forms, "how the rows are printed (default table)");
    options.value("html", "FILE", page_, Text{},
                  "write a page with charts; without --by or --format, nothing is printed");
  }

  void run(Job& job) override {
    job.expect_arguments(1, std::numeric_limits<std::size_t>::max());
    if (period_.from && period_.to && *period_.from > *period_.to) fail(Exit::usage, "--from is later than --to");
    const bool prints = !page_ || grouping_ || format_;
    if (prints && page_ == "-")
      fail(Exit::usage, "the page and the rows cannot both go to standard output", "Give --html a file");
    std::optional<Output> page;
    if (page_ && page_ != "-") require_outside_closes(folder_of(to_path(*page_)), *page_);
    if (page_) page.emplace(*page_, job.console);
    Report report(period_, grouping_ == Grouping::sale);
    for (const Path& input : read_inputs(report, job.arguments, job.files().charset(), job.console,
                                         job.config.get(maxima::keys().first_vendor))) {
      if (page && same_file(input, page->path()))
        fail(Exit::usage, strf("the page would replace {}, which is an input", show(input)),
             "Give --html another file");
    }
    job.console.end_progress();
    const ReportStyle style{decimals_of(job, report), job.config.get(maxima::keys().currency).value_or(""),
                            split(job.config.get(maxima::keys().payment_names).value_or(""), ','),
                            job.config.get(maxima::keys().report_language)};
    if (page) {
      page->write(report_page(report, style));
      keep_other_file(job, page->path());
      page->commit();
    }
    if (prints) print_rows(job, report, style);
    warn_of_shops_and_rates(job, report);
    warn_of_differences(job, report, style);
  }

  /// The page replaces only an earlier page. Another web page is renamed, and any other file is left alone.
  void keep_other_file(Job& job, const Path& file) const {
    if (page_ == "-" || !names_a_file(file) || file_info(file).value_or(FileInfo{}).size == 0) return;
    if (result_or(false, [&] { return is_report_page(read_file(file)); })) return;
    if (!lower(show(file.extension())).starts_with(".htm"))
      fail(Exit::usage, strf("the page would replace {}, which is no page of wmreport's", show(file)),
           "Give --html another file, or delete that one");
    job.console.warn(
        strf("{} was no page of wmreport's, and is now {}", show(file), show(move_aside(follow_link(file)))));
  }

  void warn_of_shops_and_rates(Job& job, const Report& report) const {
    if (report.has_several_shops() && grouping_ != Grouping::shop) {
      std::set<std::string> labels;
      for (const Member place : report.places)
        labels.insert(report.shops[static_cast<std::size_t>(place.shop)].label());
      job.console.warn(strf(
          "the input is of several shops: {}. Each has its own rows of PLUs, vendors, families and terminals, and all "
          "other sums are of them together; see --by shop",
          join(Strings(labels.begin(), labels.end()), ", ")));
    }
    if (grouping_ != Grouping::vat) return;
    if (report.by_rate.contains(not_known))
      job.console.warn(
          "some sales have no known rate. Their PLU was deleted before the close or has a group without a rate, their "
          "close is of release 1.1.0, or a ticket file lacks the close of its day");
    if (!report.by_rate.empty() && report.by_rate.rbegin()->first == 0)
      job.console.warn("every rate is 0, so the scale may never have been given its rates; wmivaw does that");
  }

  /// A close knows its decimals, so a report needs no PARGAT.INI.
  static int decimals_of(const Job& job, const Report& report) {
    if (report.closes.empty()) return job.config.get(maxima::keys().decimals);
    const CloseResult& first = report.closes.front();
    for (const CloseResult& close : report.closes) {
      if (close.summary.decimals == first.summary.decimals) continue;
      fail(Exit::usage,
           strf("the amounts of {} have {} decimals, and those of {} have {}, so they cannot be added", first.name,
                first.summary.decimals, close.name, close.summary.decimals),
           "Report on each kind by itself");
    }
    return first.summary.decimals;
  }

  void print_rows(const Job& job, const Report& report, const ReportStyle& style) const {
    constexpr std::size_t block_size = std::size_t{64} << 10;
    const View view = view_of(report, grouping_.value_or(Grouping::day), style);
    const OutputStyle output = FileSettings(job.config, format_).style("-");
    std::string block = output.header(view.layout);
    const auto write = [&](const std::string& text) {
      block += text;
      if (block.size() >= block_size) print(std::exchange(block, {}));
    };
    if (output.format == Format::fixed) {
      write_table(view, report.all.amount, style, write);
    } else {
      view.each_row([&](const Row& row) { write(output.record(view.layout, row)); });
    }
    print(block);
  }

  static void warn_of_differences(Job& job, const Report& report, const ReportStyle& style) {
    if (report.not_adding_up > 0) {
      job.console.warn(strf("in {}, the lines do not add up to the header, which is what counts{}",
                            counted(report.not_adding_up, "ticket"),
                            report.not_adding_up > report.first_not_adding_up.size() ? "; these are the first" : ""));
    }
    for (const Ticket& ticket : report.first_not_adding_up) job.console.note(describe_odd_ticket(ticket, style));
    if (report.impossible_times > 0) {
      job.console.warn(strf("the input has {} with an impossible date or time; check the scale's clock",
                            counted(report.impossible_times, "ticket")));
    }
    for (const CloseResult& close : report.closes) {
      const std::string& shop = report.shops[static_cast<std::size_t>(close.shop)].label();
      const std::string name = report.has_several_shops() ? strf("{} of {}", close.name, shop) : close.name;
      if (const std::string differences = close.differences(style.decimals); !differences.empty())
        job.console.warn(strf("the close {} does not agree with the scale: {}", name, differences));
      if (close.misdated() != 0) {
        job.console.warn(
            strf("the close {} was made in these days, but the scale's clock was wrong, so its tickets for {} have "
                 "other dates "
                 "and are left out. Report on that close without --from and --to",
                 name, style.money(close.misdated())));
      }
    }
  }

  std::optional<Grouping> grouping_;
  Period period_;
  std::optional<Format> format_;
  std::optional<std::string> page_;
};

}  // namespace

Tool wmreport() {
  return {.name = "wmreport",
          .summary = "show what was sold, from closes or ticket files",
          .usages = {"INPUT..."},
          .details = R"(
An INPUT is a close that wmclose has made, a folder of them, or a file of tickets from wmtotik in any format. No scale is
needed. A ticket that a file repeats is counted once. A ticket file gets its names, families and VAT rates from the closes,
or from PLR.ASC, VNR.ASC, FAMR.ASC and IVAR.ASC beside it.

Amounts are in currency, and cancelled lines do not count. A ticket is worth what its header says. If its lines add up to
something else, a warning names it, and the difference gets a row of its own, so that every view has the same total.

The views, and their columns:
  sale      time, section, terminal, ticket, vendor, vendor_name, payment, plu, name, quantity, unit, price, amount
  plu       section, plu, name, sales, kg, pieces, amount
  family    shop, section, family, name, sales, kg, pieces, amount
  vat       rate, net, vat, amount
  vendor    section, vendor, name, tickets, average, amount
  terminal  shop, section, terminal, tickets, average, amount
  shop      shop, folder, tickets, average, amount
  hour      hour, tickets, average, amount
  day       day, tickets, average, amount
  month     month, tickets, average, amount
  payment   payment, name, tickets, average, amount
  cashup    day, shop, section, vendor, vendor_name, payment, payment_name, tickets, first_ticket, last_ticket, refunds,
            cancellations, amount

A sale has the VAT rate that held for its close. Prices include VAT. Each rate's sum is split once, and its net part is
rounded to the smallest coin, a half away from zero. This is no fiscal record. In place of a rate, 'no PLU' stands for
keyed prices, 'no line' for that difference, and 'unknown' for sales whose close lacks the rates.

PAYMENT_NAMES in PARGAT.INI names the payment modes. CURRENCY and REPORT_LANGUAGE are for the page.)",
          .example =
              "wmreport closes --by plu --from 2026-12-01\nwmreport closes --by vat --from 2026-10-01 --to "
              "2026-12-31\nwmreport closes --html sales.html",
          .program = program<SalesReport>()};
}

}  // namespace shopwire::app
