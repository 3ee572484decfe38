#include "close/close_copies.hpp"

#include <utility>

#include "base/format.hpp"
#include "store/marks.hpp"

namespace shopwire::sales {
namespace {

constexpr std::array totals_files{vendor_totals_file, plu_totals_file};
/// A close within this time of the last one is a second run, and not the next day's.
constexpr auto same_evening = 12h;

Path waiting_copy(const Path& file) { return companion(follow_link(file), "unfinished"); }

bool is_recent(const Path& file) {
  std::error_code missing;
  const auto written = std::filesystem::last_write_time(file, missing);
  return !missing && std::filesystem::file_time_type::clock::now() - written < same_evening;
}

}  // namespace

CloseCopies::CloseCopies(Journal& journal, maxima::CollectOptions options)
    : journal_(journal), options_(std::move(options)), folder_(real_path(folder_of(journal.output()))) {}

void CloseCopies::prepare(maxima::TicketFile& tickets) {
  for (const char* name : totals_files) {
    const Path file = folder_ / name;
    if (!names_a_file(file) || (file_info(file) && !can_replace(file)))
      fail(Exit::output, strf("cannot replace {}", show(file)), "It must be a file that this user may replace");
    if (!is_recent(file) || !can_read_and_write(file) || options_.reporter == nullptr) continue;
    const std::string owner = File(file, File::Mode::read).read(4);
    if (owner.starts_with("S ") && owner != strf("S {:02}", tickets.source().number)) {
      options_.reporter->warn(
          strf("{} has the totals of {}, which a close of {} replaces; give each section its own --copy-to folder",
               show(file), owner, tickets.source()));
    }
  }
  saver_.emplace(tickets, journal_, options_).prepare();
}

void CloseCopies::stage_totals(const CloseFiles& files) const {
  for (const char* name : totals_files) {
    const Path file = folder_ / name;
    write_file(waiting_copy(file), files.content.at(name));
    if (file_info(file)) copy_access(file, waiting_copy(file));
  }
}

void CloseCopies::save(const Records& in_scale, const CloseFiles& files) {
  if (!in_scale.empty()) saver().save_last(in_scale);
  journal_.create_output();
  if (!files.content.empty()) stage_totals(files);
}

void CloseCopies::note_erased() {
  saver().forget_saved();
  saver().finish();
}

void CloseCopies::save_day_without_sales(const CloseFiles& files) {
  if (is_recent(folder_ / vendor_totals_file) || is_recent(folder_ / plu_totals_file)) return;
  if (!is_recent(journal_.output())) saver().save({});
  journal_.create_output();
  note_erased();
  stage_totals(files);
  publish_totals(folder_);
}

bool CloseCopies::replaces_recent_totals(const Path& folder) {
  const Path file = folder / vendor_totals_file;
  const auto has_sales = [&] { return !read_registers(folder, "acvn").in_use().empty(); };
  return file_info(waiting_copy(file)) && is_recent(file) && result_or(false, has_sales);
}

void CloseCopies::publish_totals(const Path& folder) {
  for (const char* name : totals_files) {
    const Path file = follow_link(folder / name);
    if (!file_info(waiting_copy(file))) continue;
    if (may_hold_only_copy(file)) move_aside_if_there(file);
    replace_file(waiting_copy(file), file);
  }
}

}  // namespace shopwire::sales
