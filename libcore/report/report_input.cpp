#include "report/report.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/long_file.hpp"
#include "report/sources.hpp"

namespace shopwire::sales {
namespace {

/// Reads the fixed-width files of wmplr, wmvnr, wmfamr and wmivar that lie beside the tickets.
class GoodsReader {
 public:
  GoodsReader(Path folder, Charset charset, int shop, Reporter& reporter)
      : folder_(std::move(folder)), charset_(charset), shop_(shop), reporter_(reporter) {}

  Goods read(int first_vendor) {
    Goods goods;
    each_record(plu_names_file, [&](Member plu, std::string_view rest) {
      // A PLU that was deleted after its sale is all zeros, and those are not its groups.
      if (rest.find_first_not_of(" 0") != std::string_view::npos)
        add_groups(goods, plu, take_name(goods.plus, plu, rest));
    });
    each_record(vendor_names_file, [&](Member vendor, std::string_view rest) {
      vendor.number += first_vendor;
      take_name(goods.vendors, vendor, rest);
    });
    each_record(family_names_file,
                [&](Member family, std::string_view rest) { take_name(goods.families, family, rest); });
    each_record(vat_rates_file, [&](Member group, std::string_view rest) {
      goods.rates[group] = require_int("the rate", trim(rest), 0, 9999);
    });
    return goods;
  }

 private:
  static std::string_view take_word(std::string_view& text) {
    text = text.substr(std::min(text.find_first_not_of(" \t"), text.size()));
    const auto end = std::ranges::find_if(text, [](char c) { return c == ' ' || c == '\t'; });
    const std::string_view word(text.begin(), end);
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    return word;
  }

  /// A line has the destination, the number, and then what `take` gets.
  void each_record(const char* name, const std::function<void(Member, std::string_view)>& take) {
    const auto file = find_any_case(folder_ / name);
    if (!file) return;
    std::string destination;
    Member member{.shop = shop_};
    const auto read_line = [&](const FileLine& line) {
      std::string_view rest = line.text;
      const std::string_view letter = take_word(rest);
      const std::string_view section = take_word(rest);
      const std::string_view number = take_word(rest);
      if (letter.empty()) return;
      if (number.empty()) fail(Exit::usage, "the line has no number");
      if (const std::string_view both(letter.begin(), section.end()); both != destination) {
        member.destination = maxima::Destination::require(letter, section).byte();
        destination = both;
      }
      member.number = require_int("the number", number, 0, maxima::last_register);
      take(member, rest);
    };
    const auto failure = failure_of([&] { each_line_of(*file, charset_, read_line); },
                                    [](const Error& error) { return error.code != Exit::interrupted; });
    if (failure) reporter_.warn(strf("{}; the report goes without the rest of these names", failure->cause));
  }

  /// Returns what follows the name.
  static std::string_view take_name(Goods::Names& names, Member member, std::string_view rest) {
    constexpr std::size_t name_width = 24;
    std::size_t end = 0;
    for (std::size_t characters = 0; end < rest.size() && ((rest[end] & 0xC0) == 0x80 || characters++ < name_width);)
      ++end;
    std::string name(trim(rest.substr(0, end)));
    if (has_control_characters(name)) name = trim(mask_controls(name));
    if (!name.empty()) names.emplace_back(member, std::move(name));
    return rest.substr(end);
  }

  static void add_groups(Goods& goods, Member plu, std::string_view fields) {
    static const maxima::RecordType type = maxima::record_type("pl");
    static const auto before_family = &type.field("family") - &type.fields[1];
    for (std::ptrdiff_t i = 0; i < before_family; ++i) take_word(fields);
    const auto family = parse_integer(take_word(fields));
    const auto vat = parse_integer(take_word(fields));  // It follows the family.
    if (family && vat) goods.groups.push_back({plu, low_byte(*family), low_byte(*vat)});
  }

  Path folder_;
  Charset charset_;
  int shop_;
  Reporter& reporter_;
};

void read_source(Report& report, TicketBuilder& all, const Source& source, Charset legacy, int first_vendor,
                 Reporter& reporter) {
  const Charset charset = source.close ? source.close->charset : legacy;
  const Path folder = folder_of(source.tickets);
  std::optional<CloseResult> close;
  if (source.close) {
    first_vendor = std::max(first_vendor, source.close->first_vendor);
    close = {show(real_path(folder).filename()), *source.close, source.shop};
    at_place(close->name, [&] { DateTime::require(source.close->time); });
  }
  all.begin_input({!source.close, source.is_shop_known ? source.shop : TicketBuilder::Input::any_shop});
  report.begin_input(GoodsReader(folder, charset, source.shop, reporter).read(first_vendor), source.shop,
                     std::move(close));
  read_ticket_file(source.tickets, charset, reporter, [&](const TicketLine& line) { all.add(line); });
  if (all.end_input() || !source.close) return;
  Takings contents;
  TicketBuilder own([&](const Ticket& ticket) { contents.add({1, ticket.total}); }, false);
  read_ticket_file(source.tickets, charset, no_reporter(), [&](const TicketLine& line) { own.add(line); });
  own.finish();
  report.set_contents(contents);
}

/// A ticket file does not name its shop. One shop's files of a day lie in one folder, unless they repeat each other.
class MixedFolders {
 public:
  explicit MixedFolders(const std::vector<Source>& sources) : sources_(sources) {
    for (const Source& source : sources)
      folders_.push_back(source.close ? Path() : real_path(folder_of(source.tickets)));
  }

  void add(const Ticket& ticket) {
    const auto index = static_cast<std::size_t>(ticket.input - 1);
    if (sources_[index].close || mixed_) return;
    const auto key = std::tuple(sources_[index].shop, ticket.from.byte(), minute_of(ticket.time) / minutes_to_day);
    const std::size_t first = first_of_day_.try_emplace(key, index).first->second;
    if (first != index && folders_[first] != folders_[index]) mixed_ = {first, index};
  }

  void warn(Reporter& reporter) const {
    if (!mixed_) return;
    reporter.warn(strf(
        "{} and {} have different tickets of the same section and day, and are added up as one shop's. If they are two "
        "shops', report on each by itself",
        show(sources_[mixed_->first].tickets), show(sources_[mixed_->second].tickets)));
  }

 private:
  const std::vector<Source>& sources_;
  std::vector<Path> folders_;
  std::map<std::tuple<int, std::uint8_t, Minute>, std::size_t> first_of_day_;
  std::optional<std::pair<std::size_t, std::size_t>> mixed_;
};

}  // namespace

std::vector<Path> read_inputs(Report& report, const Strings& inputs, Charset legacy, Reporter& reporter,
                              int first_vendor) {
  std::vector<Source> sources = find_sources(inputs, report.unfinished, reporter);
  report.shops = assign_shops(sources, reporter);
  MixedFolders mixed(sources);
  const auto take = [&](const Ticket& ticket) {
    report.add(ticket);
    mixed.add(ticket);
  };
  TicketBuilder all(take, !sources.empty() && !sources.back().close);
  std::vector<Path> files;
  for (const Source& source : sources) {
    read_source(report, all, source, legacy, first_vendor, reporter);
    files.push_back(source.tickets);
    reporter.progress(files.size(), sources.size());
  }
  all.finish();
  report.finish();
  mixed.warn(reporter);
  if (!report.gaps.empty()) {
    reporter.warn(
        strf("by the scale's count of grand totals, the close {} is not the next after {}{}. A close is missing from "
             "the input, staff have made a grand total, or these are two scales, which need a SHOP each",
             report.gaps[0].second, report.gaps[0].first,
             report.gaps.size() == 1 ? "" : strf(", and there are {} such gaps", report.gaps.size())));
  }
  if (all.repeats() > 0)
    reporter.warn(strf("the input holds {} more than once; each is counted once", counted(all.repeats(), "ticket")));
  return files;
}

}  // namespace shopwire::sales
