#include "report/sources.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "base/format.hpp"
#include "close/close_draft.hpp"

namespace shopwire::sales {
namespace {

/// Such as SHOP/closes/2026/12/CLOSE.
constexpr int deepest_folder = 5;

bool is_folder(const Path& path) {
  std::error_code no;
  return std::filesystem::is_directory(path, no);
}

/// TOTIK.ASC, and such names as totik-2026-12-20.csv and TOTIK.ASC.20261220-213000.
bool is_ticket_file_name(const std::string& name) {
  const std::string small = lower(name);
  return small.starts_with("totik") && !small.ends_with(".hex") && !small.ends_with(".partial");
}

bool have_same_files(const Path& one, const Path& other) {
  return std::ranges::all_of(std::array{tickets_file, plu_names_file, vendor_names_file}, [&](const char* name) {
    const auto content = [&](const Path& tickets) {
      return result_or("", [&] { return read_file(folder_of(tickets) / name); });
    };
    return content(one) == content(other);
  });
}

class SourceFinder {
 public:
  SourceFinder(Strings& unfinished, Reporter& reporter) : unfinished_(unfinished), reporter_(reporter) {}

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

  std::vector<Source> sorted() && {
    const auto rank = [](const Source& source) {
      return std::tuple(!source.close, source.close ? source.close->time : "");
    };
    std::ranges::stable_sort(sources_, {}, rank);
    drop_copies();
    return std::move(sources_);
  }

 private:
  /// A close of release 1.1.0 has no id, so its files tell.
  void drop_copies() {
    std::multimap<std::string, Path> seen;
    std::size_t tickets = 0;
    const auto is_copy = [&](const Source& source) {
      if (!source.close) return false;
      const auto [first, last] = seen.equal_range(source.close->text());
      const bool copy = std::any_of(first, last, [&](const auto& other) {
        return !source.close->id.empty() || have_same_files(other.second, source.tickets);
      });
      if (!copy) seen.emplace(source.close->text(), source.tickets);
      tickets += copy ? source.close->tickets : 0;
      return copy;
    };
    if (const std::size_t copies = std::erase_if(sources_, is_copy); copies > 0)
      reporter_.warn(strf("the input holds {} with {} more than once; each is counted once", counted(copies, "close"),
                          counted(tickets, "ticket")));
  }

  void add_file(const Path& file) {
    ++seen_files_;
    if (!known_.insert(real_path(file)).second) return;
    const bool of_close = upper(show(file.filename())) == tickets_file && is_close(folder_of(file));
    sources_.push_back({file, of_close ? std::optional(CloseSummary::read(folder_of(file))) : std::nullopt});
  }

  void add_folder(const Path& folder, int depth) {
    for (const Path& draft : CloseDraft::unfinished_in(folder)) {
      unfinished_.push_back(show(draft));
      reporter_.warn(strf("{} holds a close that is not finished, and is left out; wmclose finishes it", show(draft)));
    }
    if (is_close(folder) && !find_any_case(folder / tickets_file))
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

  Strings& unfinished_;
  Reporter& reporter_;
  std::vector<Source> sources_;
  std::set<Path> known_;
  std::size_t seen_files_ = 0;
};

}  // namespace

std::vector<Source> find_sources(const Strings& inputs, Strings& unfinished, Reporter& reporter) {
  SourceFinder finder(unfinished, reporter);
  for (const std::string& input : inputs) finder.add(input);
  return std::move(finder).sorted();
}

}  // namespace shopwire::sales
