#include "indicator/record_log.hpp"

namespace shopwire::app {

constexpr const char* journal_name = "indicator";

Layout with_time(const Layout& layout) {
  Layout timed{{.name = "time", .width = 23, .kind = Kind::text, .help = "local, as 2026-12-20T10:30:00.250"}};
  timed.insert(timed.end(), layout.begin(), layout.end());
  return timed;
}

Row with_time(const Row& row) {
  Row timed{precise_time_now()};
  timed.insert(timed.end(), row.begin(), row.end());
  return timed;
}

RecordLog::RecordLog(Job& job, const std::string& file, Layout layout, const std::optional<PortOptions>& port,
                     const RunLimit& limit)
    : job_(job), layout_(std::move(layout)), style_(job.files().style(file)), limit_(limit) {
  if (file == "-") return;
  // A logger erases nothing, so it can do without the state folder if this user may not write there.
  const Path state = job.config.state_folder();
  const bool has_state = port && can_write_in(path_exists(state) ? state : folder_of(state));
  journal_ = open_journal(job, file, style_.framing(layout_),
                          has_state ? open_line_journal(job, journal_name, *port) : nullptr,
                          port && !limit.count ? OnOutage::wait : OnOutage::fail);
  catch_up();
  journal_->unless_outage([&] { journal_->create_output(); });
}

void RecordLog::catch_up() {
  if (journal_) journal_->unless_outage([&] { journal_->require_writable(journal_name); });
}

void RecordLog::finish() {
  if (journal_) end_collecting(limit_, *journal_);
}

void RecordLog::add(const Row& row) {
  const bool first = count_++ == 0;
  if (!journal_) return print((first ? style_.header(layout_) : "") + style_.record(layout_, row));
  journal_->unless_outage([&] { journal_->keep(journal_name, style_.record(layout_, row)); });
  if (job_.console.displays()) Console::display(job_.files().style("-").record(layout_, row));
}

}  // namespace shopwire::app
