#include "sales/close_draft.hpp"

#include <utility>

#include "base/format.hpp"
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
    if (!line) fail(Exit::usage, strf("the ticket line {} is damaged", quote(word)));
    lines.push_back(std::move(*line));
  }
  return lines;
}

std::string amounts_text(const Amounts& amounts) {
  std::string text;
  for (const auto& [key, amount] : amounts) text += strf("{} {} ", key, amount);
  return text;
}

Amounts parse_amounts(std::string_view text) {
  Amounts amounts;
  const auto numbers = words(text);
  for (std::size_t i = 0; i + 1 < numbers.size(); i += 2)
    amounts[require_int("a vendor", numbers[i], 0, 99)] =
        require_integer("a total", numbers[i + 1], -99'999'999, 99'999'999);
  return amounts;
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
  const State state = load_state(path_ / draft_state_file, draft_kind);
  if (state.empty()) return;
  now_ = at_place(show(path_ / draft_state_file), [&] {
    return Stored{.files = value_of(state, "files"),
                  .name = value_of(state, "name"),
                  .scale = {.address = value_of(state, "address"),
                            .grand_totals = require_int("grand-totals", value_of(state, "grand-totals"), 0, 255),
                            .vendor_totals = parse_amounts(value_of(state, "vendor-totals")),
                            .clients = require_int("clients", value_of(state, "clients"), 0, 999'999)},
                  .copies = to_path(value_of(state, "copies")),
                  .lines = parse_lines(value_of(state, "lines")),
                  .not_erased = parse_lines(value_of(state, "not-erased")),
                  .erased = value_of(state, "erased") == "1"};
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
    const std::string files = value_of(load_state(draft / draft_state_file, draft_kind), "files");
    if (!files.empty() && path_exists(draft / to_path(files))) found.push_back(draft);
  }
  return found;
}

Path CloseDraft::copies_of(const Path& folder, int section) {
  return to_path(value_of(load_state(draft_path(folder, section) / draft_state_file, draft_kind), "copies"));
}

Records CloseDraft::unsaved(const Records& in_scale, const maxima::TicketFile& tickets) const {
  const auto identity = [&](const Bytes& data) {
    return tickets.identity({tickets.source(), 0, data}, tickets.source());
  };
  std::multiset<std::string> saved;
  for (const Bytes& data : now_.not_erased) saved.insert(identity(data));
  Records fresh;
  for (const maxima::Record& line : in_scale) {
    if (saved.empty() || saved.extract(identity(line.data)).empty()) fresh.push_back(line);
  }
  return fresh;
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
  Stored next{subfolder, std::move(name), std::move(scale), std::move(copies), now_.lines, now_.not_erased, false};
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
  next.erased = true;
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
  save_state(path_ / draft_state_file,
             {{"files", next.files},
              {"name", next.name},
              {"address", next.scale.address},
              {"grand-totals", std::to_string(next.scale.grand_totals)},
              {"vendor-totals", amounts_text(next.scale.vendor_totals)},
              {"clients", std::to_string(next.scale.clients)},
              {"copies", show(next.copies)},
              {"lines", lines_text(next.lines)},
              {"not-erased", lines_text(next.not_erased)},
              {"erased", next.erased ? "1" : "0"}},
             draft_kind);
  now_ = std::move(next);
  certain_ = true;
}

}  // namespace shopwire::sales
