#include "prices/sync_log.hpp"

#include "base/format.hpp"

namespace shopwire::maxima {
namespace {

Layout log_layout(Kind of_values) {
  return {
      {.name = "time", .kind = Kind::text},  {.name = "scale", .kind = Kind::text}, {.name = "plu"},
      {.name = "field", .kind = Kind::text}, {.name = "old", .kind = of_values},    {.name = "new", .kind = of_values}};
}

OutputStyle log_style(CsvStyle style) {
  return {Format::csv, Charset::utf8, style == CsvStyle::excel ? "\r\n" : "\n", style};
}

}  // namespace

SyncLog::SyncLog(const Path& state_folder, CsvStyle style)
    : path_(state_folder / "changes.csv"), style_(log_style(style)) {}

void SyncLog::open() {
  if (file_) return;
  File& file = file_.emplace(path_, File::Mode::append);
  if (file.size() == 0) return file.write(style_.header(log_layout(Kind::text)));
  // The file keeps the style that it was begun in.
  File earlier(path_, File::Mode::read);
  style_ = log_style(earlier.read(16).find(';') == std::string::npos ? CsvStyle::plain : CsvStyle::excel);
  earlier.seek(file.size() - 1);
  if (earlier.read(1) != "\n") file.write(style_.line_end);
}

void SyncLog::add(const SyncChange& change, const Network& network) {
  open();
  const std::string scale = strf("{} at {}", change.to, network.endpoint_of(change.to));
  file_.value().write(style_.record(log_layout(change.kind), {DateTime::now().iso(), scale, std::to_string(change.plu),
                                                              std::string(change.field), change.before, change.after}));
}

void SyncLog::sync() {
  if (file_) file_->sync();
}

}  // namespace shopwire::maxima
