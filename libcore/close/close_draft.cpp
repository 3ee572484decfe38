#include "close/close_draft.hpp"

#include <utility>

#include "base/format.hpp"
#include "maxima/ticket_reading.hpp"
#include "store/marks.hpp"

namespace shopwire::sales {
namespace {

constexpr std::string_view draft_prefix = ".unfinished-S";
constexpr std::string_view draft_kind = "unfinished-close";
constexpr const char* draft_state_file = "state.txt";

std::string lines_text(const std::vector<Bytes>& lines) {
  std::string text;
  for (const Bytes& line : lines) text += to_hex(line, "") + ' ';
  return text;
}

std::vector<Bytes> parse_lines(std::string_view text) {
  std::vector<Bytes> lines;
  for (const std::string_view word : words(text)) {
    auto line = from_hex(word);
    if (!line) fail(Exit::usage, strf("the record {} is damaged", quote(word)));
    lines.push_back(std::move(*line));
  }
  return lines;
}

std::string totals_text(const Records& totals) {
  std::string text;
  for (const maxima::Record& record : totals) text += strf("{} {} ", record.reg, to_hex(record.data, ""));
  return text;
}

Records parse_totals(std::string_view text, int section) {
  Records totals;
  const auto parts = words(text);
  for (std::size_t i = 0; i + 1 < parts.size(); i += 2) {
    totals.push_back({{maxima::Destination::Type::section, section},
                      require_int("a register", parts[i], 0, maxima::last_register),
                      parse_lines(parts[i + 1]).front()});
  }
  return totals;
}

/// Version 2 has the form of version 1, and other keys.
std::string draft_version_line() { return strf("shopwire-{} 2\n", draft_kind); }

State load_draft_state(const Path& draft) {
  const Path file = draft / draft_state_file;
  if (!file_info(file)) return {};
  std::string text = replace_all(read_file(file), "\r", "");
  if (text.starts_with(draft_version_line())) text.replace(0, draft_version_line().size(), version_line(draft_kind));
  return at_place(show(file), [&] { return parse_state(text, draft_kind); });
}

void save_draft_state(const Path& draft, const State& state) {
  make_folder(draft);
  write_file(draft / draft_state_file,
             draft_version_line() + state_text(state, draft_kind).substr(version_line(draft_kind).size()));
}

Path draft_path(const Path& folder, int section) { return folder / strf("{}{:02}", draft_prefix, section); }

void remove_all_but(const Path& folder, const std::set<std::string>& kept) {
  std::error_code left_for_later;
  for (const std::string& name : list_folder(folder)) {
    if (!kept.contains(name)) std::filesystem::remove_all(folder / to_path(name), left_for_later);
  }
}

}  // namespace

CloseDraft::CloseDraft(const Path& folder, int section, Duration lock_wait)
    : path_(draft_path(folder, section)),
      lock_(to_path(show(path_) + ".lock"), lock_wait, strf("the close of S {} in {}", section, show(folder))) {
  const State state = load_draft_state(path_);
  if (state.empty()) return;
  now_ = at_place(show(path_ / draft_state_file), [&] {
    return Stored{.files = value_of(state, "files"),
                  .name = value_of(state, "name"),
                  .scale = {.address = value_of(state, "address"),
                            .grand_totals = require_int("grand-totals", value_of(state, "grand-totals"), 0, 255),
                            .cleared_vendors = parse_totals(value_of(state, "cleared-vendors"), section),
                            .cleared_plus = parse_totals(value_of(state, "cleared-plus"), section)},
                  .copies = to_path(value_of(state, "copies")),
                  .lines = parse_lines(value_of(state, "lines")),
                  .not_erased = parse_lines(value_of(state, "not-erased"))};
  });
  // Only publish() takes the files away, and it does so in one step.
  just_published_ = is_pending() && !file_info(files());
  if (just_published_) forget_close();
}

CloseDraft::~CloseDraft() {
  if (!certain_ || is_pending() || !now_.not_erased.empty()) return;
  std::error_code left_for_later;
  // The state goes first: without it, nothing else here has a meaning.
  std::filesystem::remove(path_ / draft_state_file, left_for_later);
  if (!left_for_later) std::filesystem::remove_all(path_, left_for_later);
}

std::vector<Path> CloseDraft::unfinished_in(const Path& folder) {
  std::vector<Path> found;
  for (const std::string& name : list_folder(folder)) {
    const Path draft = folder / to_path(name);
    if (!name.starts_with(draft_prefix) || !path_exists(draft / draft_state_file)) continue;
    const std::string files = value_of(load_draft_state(draft), "files");
    if (!files.empty() && path_exists(draft / to_path(files))) found.push_back(draft);
  }
  return found;
}

Path CloseDraft::copies_of(const Path& folder, int section) {
  return to_path(value_of(load_draft_state(draft_path(folder, section)), "copies"));
}

Records CloseDraft::unsaved(const Records& in_scale, const maxima::TicketFile& tickets) const {
  if (now_.not_erased.empty()) return in_scale;
  SavedSet saved("");
  for (const Bytes& data : now_.not_erased) saved.add(tickets.identity({tickets.source(), 0, data}, tickets.source()));
  return take_unsaved(saved, tickets.source(), in_scale, tickets);
}

Records CloseDraft::lines_followed_by(const Records& unsaved_lines, maxima::Destination source) const {
  Records all;
  const auto add = [&](const Bytes& data) { all.push_back({source, static_cast<int>(all.size()), data}); };
  for (const Bytes& data : now_.lines) add(data);
  for (const maxima::Record& line : unsaved_lines) add(line.data);
  return all;
}

void CloseDraft::save(const Records& unsaved_lines, const CloseFiles& files, std::string name, Scale scale,
                      Path copies) {
  // The name must be new even after a publish(), since the state on the disk may still have the last one.
  const std::string subfolder = "files-" + fingerprint(show(draft_name(path_)));
  Stored next{subfolder, std::move(name), std::move(scale), std::move(copies), now_.lines, now_.not_erased};
  for (const maxima::Record& line : unsaved_lines) {
    next.lines.push_back(line.data);
    next.not_erased.push_back(line.data);
  }
  make_folder(path_ / subfolder);
  for (const auto& [file, content] : files.content) {
    write_file(path_ / subfolder / file, content);
    if (file.starts_with(tickets_file)) FileMarks{true, {}}.write(path_ / subfolder / file);
  }
  store(std::move(next));
  remove_all_but(path_, {draft_state_file, subfolder});
}

void CloseDraft::note_erased() {
  Stored next = now_;
  next.not_erased.clear();
  store(std::move(next));
}

Path CloseDraft::publish() {
  const Path folder = folder_of(path_);
  Path target = folder / to_path(now_.name);
  // The counter has one byte, and a new scale begins again at 0.
  for (int copy = 2; !rename_if_absent(files(), target); ++copy)
    target = folder / to_path(strf("{}-{}", now_.name, copy));
  forget_close();
  certain_ = false;
  sync_folder(folder);
  certain_ = true;
  return target;
}

void CloseDraft::forget_close() {
  Stored rest;
  rest.not_erased = std::move(now_.not_erased);
  now_ = std::move(rest);
}

void CloseDraft::store(Stored next) {
  certain_ = false;
  save_draft_state(path_, {{"files", next.files},
                           {"name", next.name},
                           {"address", next.scale.address},
                           {"grand-totals", std::to_string(next.scale.grand_totals)},
                           {"cleared-vendors", totals_text(next.scale.cleared_vendors)},
                           {"cleared-plus", totals_text(next.scale.cleared_plus)},
                           {"copies", show(next.copies)},
                           {"lines", lines_text(next.lines)},
                           {"not-erased", lines_text(next.not_erased)}});
  now_ = std::move(next);
  certain_ = true;
}

}  // namespace shopwire::sales
