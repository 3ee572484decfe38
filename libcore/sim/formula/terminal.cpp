#include <algorithm>
#include <utility>

#include "base/format.hpp"
#include "sim/formula/devices.hpp"

namespace shopwire::sim {

FormulaTerminal::FormulaTerminal(int own_address, const FormulaOptions& options) : FormulaDevice(own_address, options) {
  if (!options.begins_with_table) return;
  open_ = "ARTICLES";
  files_.push_back({open_, {}, 0, 2, {13, 20}});
  for (const char* article : {"2000000000015|SALT", "2000000000022|RICE"}) store(files_.back(), article);
}

void FormulaTerminal::change_places() {
  std::swap(files_, away_);
  if (find(open_) == nullptr) open_ = options_.file_name;
}

void FormulaTerminal::restart() {
  if (options_.second_terminal != FormulaOptions::SecondTerminal::none) change_places();
}

Strings FormulaTerminal::scans() const {
  Strings all;
  for (const auto* terminal : {&files_, &away_}) {
    for (const DataFile& file : *terminal) {
      if (file.capacity == 0) all.insert(all.end(), file.records.begin(), file.records.end());
    }
  }
  return all;
}

Strings FormulaTerminal::records_of(std::string_view name) const {
  const auto found = std::ranges::find(files_, name, &DataFile::name);
  return found == files_.end() ? Strings{} : found->records;
}

FormulaTerminal::DataFile* FormulaTerminal::find(std::string_view name) {
  const auto found = std::ranges::find_if(files_, [&](const DataFile& file) { return file.name == trim(name); });
  return found == files_.end() ? nullptr : &*found;
}

bool FormulaTerminal::store(DataFile& file, const std::string& record) {
  if (used_ + record.size() > options_.terminal_memory) return false;
  used_ += record.size();
  file.records.push_back(record);
  return true;
}

bool FormulaTerminal::scan(const std::string& record, int /*terminal*/) {
  const bool by_second = options_.second_terminal != FormulaOptions::SecondTerminal::none && scans_made_++ % 2 == 1;
  if (by_second) std::swap(files_, away_);
  if (find(options_.file_name) == nullptr) files_.insert(files_.begin(), {options_.file_name});
  const bool stored = store(*find(options_.file_name), record);
  if (by_second) std::swap(files_, away_);
  return stored;
}

std::string FormulaTerminal::heading(const DataFile& file, std::size_t count) const {
  if (options_.heading == FormulaOptions::Heading::counts_bytes) count = join(file.records, "").size();
  return options_.heading_count ? strf("{}-{}", file.name, count) : file.name;
}

Response FormulaTerminal::reset_index() {
  using enum FormulaOptions::IndexReset;
  if (options_.index_reset == ignored) return {Response::Kind::silence};
  for (DataFile& file : files_) file.sent = 0;
  return options_.index_reset == bare_ack ? Response{Response::Kind::bare_ack} : Response::reply("<ACK>");
}

Response FormulaTerminal::send_files(std::string_view what) {
  Response response{Response::Kind::transfer};
  for (DataFile& file : files_) {
    if (what == "*" ? file.capacity > 0 && !options_.sends_tables : file.name != trim(what)) continue;
    const auto unsent = std::span(file.records).subspan(options_.remembers ? file.sent : 0);
    if (options_.heading != FormulaOptions::Heading::absent) response.frames.push_back({heading(file, unsent.size())});
    for (const std::string& record : unsent)
      response.frames.push_back({pack(record), [&file] { file.sent = std::min(file.sent + 1, file.records.size()); }});
    response.frames.push_back({"<EOF>"});
  }
  response.frames.push_back({response.frames.empty() && what != "*" ? "<FNF>" : "<EOT>"});
  return response;
}

Response FormulaTerminal::send_current(std::string_view count) {
  if (!count.empty() && (count.size() != 6 || !all_digits(count))) return {};
  const DataFile* file = find(open_);
  if (file == nullptr) return {Response::Kind::transfer, {{"<FNF>"}}};
  Response response{Response::Kind::transfer};
  const auto wanted = static_cast<std::size_t>(parse_integer(count).value_or(1));
  const auto records = std::span(file->records).first(std::min(wanted, file->records.size()));
  const bool has_heading = options_.current_heading && !count.empty();
  if (has_heading) response.frames.push_back({heading(*file, records.size())});
  for (const std::string& record : records) response.frames.push_back({pack(record)});
  if (has_heading) response.frames.push_back({"<EOF>"});
  response.frames.push_back({"<EOT>"});
  return response;
}

Response FormulaTerminal::erase(std::string_view what) {
  DataFile* named = find(what == "-" ? open_ : what);
  if (what != "*" && (named == nullptr || (what == "-" && named->records.empty())))
    return {Response::Kind::transfer, {{"<FNF>"}}};
  for (DataFile& file : files_) {
    if (what == "*" ? file.capacity > 0 && !options_.erase_takes_tables : &file != named) continue;
    const auto end = what == "-" ? file.records.begin() + 1 : file.records.end();
    std::for_each(file.records.begin(), end, [&](const std::string& record) { used_ -= record.size(); });
    file.records.erase(file.records.begin(), end);
    file.sent = 0;
  }
  if (what == "*") return {Response::Kind::transfer, {{"<WAI>"}, {"<CLR>"}}};
  if (what != "-" && !options_.basic)
    std::erase_if(files_, [&](const DataFile& file) { return file.name == trim(what); });
  return {Response::Kind::transfer, {{"<DEL>"}}};
}

Response FormulaTerminal::take_erase(std::string_view what, Instant now) {
  using enum FormulaOptions::Erasing;
  if (options_.second_terminal == FormulaOptions::SecondTerminal::comes_at_erase &&
      !std::exchange(has_been_swapped_, true)) {
    change_places();
    return {Response::Kind::silence};
  }
  DataFile* scanned = find(options_.file_name);
  const bool takes_several =
      (what == "*" || find(what) == scanned) && scanned != nullptr && scanned->records.size() > 1;
  if (options_.erasing == partly && takes_several) {
    for (std::size_t left = scanned->records.size() / 2; scanned->records.size() > left;) {
      used_ -= scanned->records.front().size();
      scanned->records.erase(scanned->records.begin());
    }
    scanned->sent = 0;
  } else if (options_.erasing == late) {
    late_erase_ = {now + erase_delay, std::string(what)};
  } else if (options_.erasing != ignored) {
    const Response response = erase(what);
    return options_.erasing == unanswered ? Response{Response::Kind::silence} : response;
  }
  return {Response::Kind::transfer, {{"<DEL>"}}};
}

Response FormulaTerminal::start_program() {
  options_.ledger(strf("started {} after {} program lines", address, program_lines_));
  if (std::exchange(program_lines_, 0) > 0 && options_.program_wipes) erase("*");
  return {Response::Kind::bare_ack};
}

Response FormulaTerminal::load(const std::string& record) {
  if (record.starts_with(':')) {
    ++program_lines_;
    return Response::reply("<ACK>");
  }
  DataFile* file = find(open_);
  if (file == nullptr) return Response::reply("<SYS>");
  Strings fields = split(record, '|');
  const auto fits = [](const std::string& field, std::size_t length) { return field.size() <= length; };
  const bool conforms = file->capacity == 0 ||
                        (file->records.size() < file->capacity &&
                         std::equal(fields.begin(), fields.end(), file->lengths.begin(), file->lengths.end(), fits));
  if (!conforms) return Response::reply("<SYS>");
  using enum FormulaOptions::Defining;
  if (options_.defining == fills_fields && file->capacity > 0) {
    for (std::size_t i = 0; i < fields.size(); ++i) fields[i].resize(file->lengths[i], ' ');
    fields.emplace_back();
  }
  if (!store(*file, join(fields, "|"))) return Response::reply("<NAK>");
  if (options_.defining == closes_table && file->records.size() == file->capacity) open_.clear();
  return Response::reply("<ACK>");
}

Response FormulaTerminal::define_table(std::string_view data) {
  if (data.size() != 26 || data[0] != '3' || !all_digits(data.substr(9, 16)) || parse_integer(data.substr(16, 7)) == 0)
    return Response::reply("<NAK>");
  if (options_.defining == FormulaOptions::Defining::keeps_old_table && find(data.substr(1, 8)) != nullptr)
    return Response::reply("<SYS>");
  open_ = trim(data.substr(1, 8));
  if (find(open_) != nullptr) erase(data.substr(1, 8));
  const auto number = [&](std::size_t at, std::size_t size) {
    return static_cast<std::size_t>(parse_integer(data.substr(at, size)).value());
  };
  files_.push_back({open_, {}, 0, number(16, 7), std::vector<std::size_t>(number(23, 2))});
  return Response::reply("<ACK>");
}

Response FormulaTerminal::define_field(std::string_view data) {
  DataFile* file = find(open_);
  if (data.size() != 19 || file == nullptr || options_.defining == FormulaOptions::Defining::refuses_fields)
    return Response::reply("<NAK>");
  const auto index = static_cast<std::size_t>(parse_integer(data.substr(0, 2)).value_or(-1));
  if (index >= file->lengths.size() || !all_digits(trim_end(data.substr(12, 3)))) return Response::reply("<NAK>");
  file->lengths[index] = static_cast<std::size_t>(parse_integer(trim(data.substr(12, 3))).value());
  return Response::reply("<ACK>");
}

Response FormulaTerminal::clock(std::string_view data) {
  if (data == "?") return Response::reply(DateTime::from_epoch(DateTime::now().epoch() + drift_).compact());
  const auto time = DateTime::from_compact(data);
  if (time) drift_ = time->epoch() - DateTime::now().epoch();
  return Response::reply(time ? "<ACK>" : "<NAK>");
}

Response FormulaTerminal::identify(std::string_view what) const {
  if (what.empty()) return Response::reply("F734");
  if (what == "$") return Response::reply("v.4/r.2");
  return Response::reply(what == "*" ? strf("{} Kbyte", options_.terminal_memory / 1024) : "<NAK>");
}

Response FormulaTerminal::toggle_file(std::string_view data) {
  if (data == "$") return Response::reply(find(open_) == nullptr ? "<FNF>" : open_);
  if (find(data) == nullptr) return Response::reply("<FNF>");
  open_ = open_ == trim(data) ? "" : trim(data);
  return Response::reply("<RUN>");
}

Response FormulaTerminal::execute(char letter, std::string_view data, Instant now) {
  if (late_erase_ && now >= late_erase_->first) erase(std::exchange(late_erase_, {})->second);
  if (options_.basic && letter != '8' && !((letter == '0' || letter == '1') && data == options_.file_name))
    return {Response::Kind::silence};
  switch (letter) {
    case '0':
      if (data.starts_with('+')) return send_current(data.substr(1));
      if (data != "#") return data == "*" || data.size() >= 8 ? send_files(data) : Response{};
      return reset_index();
    case '1': return take_erase(data, now);
    case '2': return load(unpack(data));
    case '5':
      if (options_.second_terminal == FormulaOptions::SecondTerminal::takes_turns) change_places();
      return Response::reply("<RUN>");
    case '7':
      if (!options_.display_busy) options_.ledger(strf("display {} {}", address, replace_all(data, "\a", "<BEL>")));
      return Response::reply(options_.display_busy ? "<BSY>" : "<ACK>");
    case '8': return identify(data);
    case '9': return toggle_file(data);
    case 'B': return start_program();
    case 'F': return define_field(data);
    case 'R': return define_table(data);
    case 'Z': return clock(data);
    default: return {};
  }
}

}  // namespace shopwire::sim
