#include "store/append.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/format.hpp"

namespace shopwire {
namespace {

namespace fs = std::filesystem;

/// The system lets waiting readers in after some time, usually 45 s. A write is far quicker, unless the job was frozen.
constexpr Duration guard_surely_holds = 2s;

Path make_work_folder(const Path& file) {
  Path folder = work_folder(file);
  make_folder(folder);
  return folder;
}

std::string read_at(const Path& path, std::uint64_t offset, std::size_t count) {
  File file(path, File::Mode::read);
  file.seek(offset);
  return file.read(count);
}

std::size_t warn_of_repeats(const AppendPlan& plan, Reporter& reporter) {
  reporter.warn(
      strf("{} was changed after a job failed while adding to it; the last records of that job are written "
           "again, and may be repeats",
           show(plan.file)));
  return 0;
}

std::size_t arrived_by_creation(const AppendPlan& plan, std::string_view text, Reporter& reporter) {
  if (file_info(plan.helper)) return 0;
  // The draft has gone, so it has become the file, unless somebody removed the folder that it was in.
  const std::string whole = plan.lead + std::string(text);
  if (!file_info(folder_of(plan.helper)) && !(file_info(plan.file) && read_at(plan.file, 0, whole.size()) == whole))
    return warn_of_repeats(plan, reporter);
  sync_folder(folder_of(plan.file));
  return text.size();
}

std::size_t arrived_by_extension(const AppendPlan& plan, std::string_view text, Reporter& reporter) {
  const auto named = file_info(plan.file);
  const auto witness = plan.helper.empty() ? std::nullopt : file_info(plan.helper);
  if (!named && !witness) return warn_of_repeats(plan, reporter);
  const bool taken_away = witness && (!named || named->id != witness->id);
  const Path& written = taken_away ? plan.helper : plan.file;
  const std::uint64_t size = taken_away ? witness->size : named->size;
  // Without a witness, a file of the same size may be another one.
  if (size == plan.offset && (witness || size > 0)) return 0;
  if (size <= plan.offset || (taken_away && (plan.unguarded || !can_read_and_write(written))))
    return warn_of_repeats(plan, reporter);

  const std::string whole = plan.lead + std::string(text);
  const std::string found = read_at(written, plan.offset, whole.size());
  const auto matching =
      static_cast<std::size_t>(std::mismatch(found.begin(), found.end(), whole.begin()).first - found.begin());
  // After a power failure the file can have its new length, with zeros for the data.
  const bool cut_short =
      size == plan.offset + found.size() && found.find_first_not_of('\0', matching) == std::string::npos;
  if (matching < whole.size() && !cut_short) return warn_of_repeats(plan, reporter);
  const std::size_t kept = matching == whole.size() ? matching
                           : matching == 0          ? 0
                                                    : whole.rfind('\n', matching - 1) + 1;
  File file(written, File::Mode::extend);
  if (kept < whole.size()) file.truncate(plan.offset + kept);
  file.sync();
  return kept - std::min(kept, plan.lead.size());
}

}  // namespace

Path work_folder(const Path& file) { return companion(file, "work"); }

void open_to_extend(std::optional<File>& opened, const Path& file, Duration patience) {
  std::optional<Error> held;
  const bool settled = keep_trying(patience, [&] {
    try {
      opened.emplace(file, File::Mode::extend);
    } catch (const Error& error) {
      if (error.code == Exit::no_input) return true;
      if (error.kind != Failure::in_use) throw;
      held = error;
    }
    return opened.has_value();
  });
  if (!settled) throw Error(*held);
}

Append::Append(const Path& file, const Framing& framing, std::string_view text, Duration patience) : text_(text) {
  plan_.file = file;
  open_to_extend(file_, file, patience);
  if (file_) {
    plan_extension(framing);
  } else {
    plan_creation(framing);
  }
}

void Append::plan_creation(const Framing& framing) {
  plan_.method = AppendPlan::Method::create;
  plan_.lead = framing.header;
  plan_.helper = draft_name(make_work_folder(plan_.file) / "new");
  try {
    File draft(plan_.helper, File::Mode::replace);
    draft.write(plan_.lead + std::string(text_));
    draft.sync();
    sync_folder(folder_of(plan_.helper));
  } catch (const Error& error) {
    std::error_code ignored;
    fs::remove(plan_.helper, ignored);
    fail(error.code, replace_all(error.cause, show(plan_.helper), show(plan_.file)), error.advice);
  }
}

void Append::plan_extension(const Framing& framing) {
  const FileInfo info = file_->info();
  id_ = info.id;
  plan_.offset = info.size;
  plan_.lead = framing.header;
  if (info.size > 0) {
    // A header can be just a byte-order mark, which needs no line end.
    const bool only_header = info.size == framing.header.size() && !framing.header.ends_with('\n');
    file_->seek(only_header ? 0 : info.size - 1);
    const std::string last = file_->read(only_header ? framing.header.size() : 1);
    plan_.lead = last.ends_with('\n') || (only_header && last == framing.header) ? "" : framing.line_end;
  }
  // Each file has a witness of its own, because Windows cannot remove the last one while its file is being read.
  const Path witness = make_work_folder(plan_.file) / strf("witness-{}", id_.index);
  const auto is_witness = [&] {
    const auto found = file_info(witness);
    return found && found->id == id_;
  };
  if (!is_witness()) {
    std::error_code no_links_here;
    fs::remove(witness, no_links_here);
    fs::create_hard_link(plan_.file, witness, no_links_here);
    if (!is_witness()) return;
    sync_folder(folder_of(witness));
  }
  plan_.helper = witness;
}

void Append::mark(const std::function<void(FileMarks&)>& change) const {
  const bool creating = plan_.method == AppendPlan::Method::create;
  if (!creating && !has_its_name()) return;
  FileMarks marks = plan_.offset == 0 ? FileMarks{} : FileMarks::read(plan_.file);
  change(marks);
  marks.write_for_draft(creating ? plan_.helper : plan_.file, plan_.file);
}

bool Append::has_its_name() const {
  const auto named = file_info(plan_.file);
  return named && named->id == id_;
}

/// A full disk must not leave half a line for the back office, nor a failed sync a line that is not on the disk.
void Append::write_or_take_back(const std::function<void()>& step) {
  try {
    step();
  } catch (const Error&) {
    file_->guard();
    if (has_its_name()) file_->truncate(plan_.offset);
    throw;
  }
}

Append::Outcome Append::carry_out(const std::function<void()>& before_unguarded_write) {
  if (plan_.method == AppendPlan::Method::create) {
    if (!rename_if_absent(plan_.helper, plan_.file)) return Outcome::missed;
    sync_folder(folder_of(plan_.file));
    return Outcome::done;
  }
  // The text has arrived only if the file still has its name once the text is in it. Otherwise it was renamed in
  // between, and its reader may already be past the end. If the guard has kept that reader waiting, we can take the
  // text out again before anybody has seen it.
  const Guard guard = file_->guard();
  const Instant guarded_since = real_clock().now();
  if (guard == Guard::none) before_unguarded_write();
  if (!has_its_name() || file_->size() != plan_.offset) return Outcome::missed;
  write_or_take_back([&] {
    file_->write(plan_.lead + std::string(text_));
    // On a share, which has no guard, other machines see the text only once it is synced.
    if (guard == Guard::none) file_->sync();
  });
  if (!has_its_name()) {
    file_->truncate(plan_.offset);
    const bool unseen = guard == Guard::readers_wait && real_clock().now() - guarded_since < guard_surely_holds;
    file_->drop_guard();
    file_->sync();
    return unseen ? Outcome::missed : Outcome::may_have_missed;
  }
  file_->drop_guard();
  if (guard != Guard::none) write_or_take_back([&] { file_->sync(); });
  return Outcome::done;
}

std::size_t arrived_bytes(const AppendPlan& plan, std::string_view text, Reporter& reporter) {
  return plan.method == AppendPlan::Method::create ? arrived_by_creation(plan, text, reporter)
                                                   : arrived_by_extension(plan, text, reporter);
}

}  // namespace shopwire
