#include "store/line_journal.hpp"

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {
namespace {

std::string file_prefix(const LineName& name) { return strf("journal-{}-", name.family); }

/// The fingerprint tells apart places that safe_name() makes alike.
std::string file_name(const LineName& name) {
  constexpr std::size_t longest_place = 60;
  const std::size_t skipped = name.place.size() - std::min(name.place.size(), longest_place);
  return strf("{}{}-{}", file_prefix(name), safe_name(name.place.substr(skipped)), fingerprint(name.place).substr(8));
}

}  // namespace

void require_state_folder(const Path& folder) {
  const std::string advice = "Give it to this user or their group, or set STATE_DIR; 'shopwire check' tests it";
  if (const auto error = failure_of([&] { make_folder(folder); }))
    fail(error->code, "there is no state folder: " + error->cause, advice);
  if (!can_write_in(folder))
    fail(Exit::output, strf("this user cannot write in the state folder {}", show(folder)), advice);
}

LineJournal::LineJournal(const Path& state_folder, LineName name, Duration lock_wait, Reporter& reporter)
    : name_(std::move(name)), folder_(real_path(state_folder)), made_folder_(!file_info(folder_)) {
  while (!locked_) {
    require_state_folder(folder_);
    try {
      locked_.emplace(folder_ / file_name(name_), name_.str(), lock_wait, reporter);
    } catch (const Error&) {
      if (file_info(folder_)) throw;
      made_folder_ = true;  // The job that we waited for has removed it.
    }
  }
}

LineJournal::~LineJournal() {
  locked_.reset();
  std::error_code not_empty;
  if (made_folder_) std::filesystem::remove(folder_, not_empty);
}

JournalSnapshot LineJournal::peek(const Path& state_folder, const LineName& name) {
  return JournalFile::peek(state_folder / file_name(name));
}

std::vector<Path> LineJournal::neighbours() const {
  std::vector<Path> paths;
  for (const std::string& name : require_listing(folder_)) {
    if (name.starts_with(file_prefix(name_)) && name != file_name(name_)) paths.push_back(folder_ / to_path(name));
  }
  return paths;
}

}  // namespace shopwire
