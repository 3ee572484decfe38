#include "report/report.hpp"

#include <algorithm>
#include <tuple>

#include "base/format.hpp"
#include "base/long_file.hpp"
#include "close/close_draft.hpp"

namespace shopwire::sales {
namespace {

/// Such as SHOP/closes/2026/12/CLOSE.
constexpr int deepest_folder = 5;

struct Source {
  Path tickets;
  std::optional<CloseSummary> close;
};

bool is_folder(const Path& path) {
  std::error_code no;
  return std::filesystem::is_directory(path, no);
}

/// TOTIK.ASC, and such names as totik-2026-12-20.csv and TOTIK.ASC.20261220-213000.
bool is_ticket_file_name(const std::string& name) {
  const std::string small = lower(name);
  return small.starts_with("totik") && !small.ends_with(".hex") && !small.ends_with(".partial");
}

class SourceFinder {
 public:
  explicit SourceFinder(Reporter& reporter) : reporter_(reporter) {}

  void add(const std::string& input) {
    if (input == "-") return sources_.push_back({"-", {}});
    const auto path = find_any_case(to_path(input));
    if (!path) fail(Exit::no_input, strf("the input {} does not exist", input));
    if (!is_folder(*path)) return add_file(*path);
    const std::size_t before = seen_files_;
    add_folder(*path, 0);
    if (seen_files_ == before)
      reporter_.warn(strf("{} holds no close, and no file whose name begins with TOTIK", input));
  }

  /// The closes come first and in the order of their making, so that a ticket which a file repeats keeps its names.
  std::vector<Source> sorted() && {
    const auto rank = [](const Source& source) {
      return std::tuple(!source.close, source.close ? source.close->time : "");
    };
    std::ranges::stable_sort(sources_, {}, rank);
    return std::move(sources_);
  }

 private:
  void add_file(const Path& file) {
    ++seen_files_;
    if (!known_.insert(real_path(file)).second) return;
    const bool of_close = upper(show(file.filename())) == tickets_file && find_any_case(folder_of(file) / summary_file);
    sources_.push_back({file, of_close ? std::optional(CloseSummary::read(folder_of(file))) : std::nullopt});
  }

  void add_folder(const Path& folder, int depth) {
    for (const Path& draft : CloseDraft::unfinished_in(folder))
      reporter_.warn(strf("{} holds a close that is not finished, and is left out; wmclose finishes it", show(draft)));
    if (find_any_case(folder / summary_file) && !find_any_case(folder / tickets_file))
      fail(Exit::no_input, strf("the close {} has lost its {}", show(folder), tickets_file));
    for (const std::string& name : listing_of(folder)) {
      if (name.starts_with('.')) continue;
      const Path path = folder / to_path(name);
      if (!is_folder(path)) {
        if (is_ticket_file_name(name)) add_file(path);
      } else if (depth < deepest_folder) {
        add_folder(path, depth + 1);
      }
    }
  }

  static Strings listing_of(const Path& folder) {
    try {
      return require_listing(folder);
    } catch (Error& error) {
      error.code = Exit::usage;  // It is an input here.
      throw;
    }
  }

  Reporter& reporter_;
  std::vector<Source> sources_;
  std::set<Path> known_;
  std::size_t seen_files_ = 0;
};

/// A line of wmplr or wmvnr has the destination, the number, and then the name.
std::map<Member, std::string> read_name_file(const Path& folder, const char* name, Charset charset, int offset,
                                             Reporter& reporter) {
  constexpr std::size_t name_width = 24;
  std::map<Member, std::string> names;
  const auto file = find_any_case(folder / name);
  if (!file) return names;
  try {
    each_line_of(*file, charset, [&](const FileLine& line) {
      const auto parts = words(line.text.substr(0, 14));
      if (parts.empty()) return;
      if (parts.size() < 3) fail(Exit::usage, "the line has no number");
      const Member member{maxima::Destination::require(parts[0], parts[1]).byte(),
                          require_int("the number", parts[2], 0, maxima::last_register) + offset};
      const auto start = static_cast<std::size_t>(parts[2].data() - line.text.data()) + parts[2].size() + 1;
      const std::u32string rest = code_points(line.text.substr(std::min(start, line.text.size())));
      const std::string text(trim(mask_controls(to_utf8(std::u32string_view(rest).substr(0, name_width)))));
      if (!text.empty()) names[member] = text;
    });
  } catch (const Error& error) {
    if (error.code == Exit::interrupted) throw;
    reporter.warn(strf("{}; the report goes without the rest of these names", error.cause));
  }
  return names;
}

void read_source(Report& report, TicketBuilder& all, const Source& source, Charset legacy, int first_vendor,
                 Reporter& reporter) {
  if (source.close) first_vendor = std::max(first_vendor, source.close->first_vendor);
  const Charset charset = source.close ? source.close->charset : legacy;
  const Path folder = folder_of(source.tickets);
  all.begin_input(!source.close);
  report.use_names({read_name_file(folder, plu_names_file, charset, 0, reporter),
                    read_name_file(folder, vendor_names_file, charset, first_vendor, reporter)});
  CloseResult result;
  bool in_period = false;
  TicketBuilder own([&](const Ticket& ticket) {
    ++result.read.tickets;
    result.read.amount += ticket.total;
    in_period = in_period || report.period.holds(minute_of(ticket.time));
  });
  read_ticket_file(source.tickets, charset, reporter, [&](const TicketLine& line) {
    all.add(line);
    if (source.close) own.add(line);
  });
  if (!source.close) return;
  own.finish();
  result.name = show(real_path(folder).filename());
  result.summary = *source.close;
  // A close without tickets has only its own time to go by.
  const auto made = at_place(result.name, [&] { return DateTime::require(result.summary.time); });
  if (in_period || (result.read.tickets == 0 && report.period.holds(minute_of(made))))
    report.closes.push_back(std::move(result));
}

}  // namespace

std::vector<Path> read_inputs(Report& report, const Strings& inputs, Charset legacy, Reporter& reporter,
                              int first_vendor) {
  SourceFinder finder(reporter);
  for (const std::string& input : inputs) finder.add(input);
  const std::vector<Source> sources = std::move(finder).sorted();
  TicketBuilder all([&](const Ticket& ticket) { report.add(ticket); });
  std::vector<Path> files;
  for (const Source& source : sources) {
    read_source(report, all, source, legacy, first_vendor, reporter);
    files.push_back(source.tickets);
    reporter.progress(files.size(), sources.size());
  }
  all.finish();
  report.finish();
  if (all.repeats() > 0)
    reporter.warn(strf("the input holds {} more than once; each is counted once", counted(all.repeats(), "ticket")));
  return files;
}

}  // namespace shopwire::sales
