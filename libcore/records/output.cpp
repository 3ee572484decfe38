#include "records/output.hpp"

#include <algorithm>

#include "base/format.hpp"
#include "base/stop.hpp"
#include "records/csv.hpp"
#include "records/fixed.hpp"
#include "records/json.hpp"
#include "store/marks.hpp"

namespace shopwire {
namespace {

/// A scale's number is text too if it has a digit above 9, which is written as a letter.
bool holds_text(const Column& column, std::string_view value) {
  if (column.kind == Kind::number) return std::ranges::any_of(value, [](char c) { return c >= 'A' && c <= 'F'; });
  // A report has words in place of a number that is not known.
  if (column.kind == Kind::decimal) return !value.empty() && value.front() >= 'A';
  return column.kind == Kind::text || column.kind == Kind::letter || column.kind == Kind::digits;
}

std::string csv_line(const Layout& layout, const Row& row, CsvStyle style) {
  const bool for_excel = style == CsvStyle::excel;
  Strings cells;
  for (std::size_t i = 0; i < layout.size(); ++i) {
    if (layout[i].kind == Kind::reserved) continue;
    if (holds_text(layout[i], row[i])) {
      cells.push_back(for_excel ? spreadsheet_cell(row[i], ';') : csv_cell(row[i]));
    } else {
      cells.push_back(for_excel ? replace_all(row[i], ".", ",") : row[i]);
    }
  }
  return join(cells, for_excel ? ";" : ",");
}

std::string json_line(const Layout& layout, const Row& row) {
  JsonLine line;
  for (std::size_t i = 0; i < layout.size(); ++i) {
    const Column& column = layout[i];
    if (column.kind == Kind::reserved) continue;
    if (row[i].empty() && column.kind != Kind::text) {
      line.literal(column.name, "null");
    } else if (holds_text(column, row[i])) {
      line.text(column.name, row[i]);
    } else if (column.kind == Kind::flag) {
      line.literal(column.name, row[i] == "0" ? "false" : "true");
    } else {
      line.literal(column.name, row[i]);
    }
  }
  return line.str();
}

/// On Windows those are one file, so a program that came from there may go on reading the other.
void warn_of_namesakes(const Path& file, Reporter& reporter) {
  const std::string name = show(file.filename());
  for (const std::string& other : list_folder(folder_of(file))) {
    if (other != name && other.size() == name.size() && lower(other) == lower(name) &&
        !same_file(file, folder_of(file) / to_path(other)))
      reporter.warn(
          strf("{} is another file than {} here, and keeps its old contents. Remove it, or write to that name", other,
               name));
  }
}

}  // namespace

std::optional<Format> format_implied_by(std::string_view file_name) {
  const std::string name = lower(file_name);
  if (name.ends_with(".csv") || name.ends_with(".tsv")) return Format::csv;
  if (name.ends_with(".jsonl") || name.ends_with(".json")) return Format::json;
  return {};
}

std::string OutputStyle::finish(std::string_view line) const { return encode_lossy(line, charset) + line_end; }

std::string OutputStyle::mark() const { return format == Format::csv && csv == CsvStyle::excel ? "\uFEFF" : ""; }

std::string OutputStyle::header(const Layout& layout) const {
  if (format != Format::csv) return {};
  Row names;
  for (const Column& column : layout) names.emplace_back(column.name);
  return mark() + finish(csv_line(layout, names, csv));
}

std::string OutputStyle::record(const Layout& layout, const Row& row) const {
  if (format == Format::fixed) return finish(fixed_line(layout, row));
  return finish(format == Format::csv ? csv_line(layout, row, csv) : json_line(layout, row));
}

Output::Output(const std::string& name) : path_(OutputName(to_path(name)).prepare(real_wall_time())) {
  if (name != "-") file_.emplace(path_);
}

void Output::write(std::string_view bytes) {
  size_ += bytes.size();
  if (file_ && (look_ || written_.empty())) written_ += bytes;
  if (file_) return file_->write(bytes);
  print(bytes);
}

bool Output::would_lose_unmarked_lines() const {
  const Path& file = file_->target();
  return result_or(true, [&] {
    return look_ && file_info(file) && FileMarks::read(file).empty() && !has_all_lines(written_, read_file(file));
  });
}

void Output::rescue_collected_records() {
  const bool collected = may_hold_only_copy(file_->target());
  if (!collected && !would_lose_unmarked_lines()) return;
  // Even an empty file is renamed first, since a poller may be about to append to it.
  const auto aside = move_aside_if_there(file_->target());
  if (!aside) return;
  if (const auto info = file_info(*aside); info && info->size == 0) return remove_file(*aside);
  if (reporter_ != nullptr)
    reporter_->warn(strf("{} held {}, which are now in {}", show(path_),
                         collected ? "collected tickets or other records" : "lines that may be the only copy",
                         show(*aside)));
}

void Output::commit() {
  if (!file_) return;
  if (!file_->draft().empty()) {
    rescue_collected_records();
    if (reporter_ != nullptr) warn_of_namesakes(path_, *reporter_);
    FileMarks marks;
    if (look_) marks.looks[look_->device] = {look_->offset, size_ - look_->offset, real_wall_time()};
    marks.write_for_draft(file_->draft(), file_->target());
  }
  file_->commit();
}

void print(std::string_view text) {
  if (write_console(Console::output, text)) return;
  check_stop();
  fail(Exit::output, "cannot write to standard output");
}

}  // namespace shopwire
