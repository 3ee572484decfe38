#include "base/files.hpp"

#include <algorithm>
#include <atomic>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/format.hpp"
#include "base/waiting.hpp"

namespace shopwire {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t block_size = std::size_t{64} << 10;

[[noreturn]] void fail_too_large(std::string_view name, std::size_t limit) {
  fail(Exit::usage, strf("{} is larger than the limit of {} bytes", name, limit), "Check that it is the right file");
}

void read_blocks(std::string& data, std::string_view name, std::size_t limit,
                 const std::function<std::string()>& next) {
  for (std::string block = next(); !block.empty(); block = next()) {
    if (data.size() + block.size() > limit) fail_too_large(name, limit);
    data += block;
  }
}

Strings names_in(const Path& folder, std::error_code& error) {
  Strings names;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    names.push_back(show(entry->path().filename()));
  }
  std::ranges::sort(names);
  return names;
}

}  // namespace

Path to_path(std::string_view utf8) {
#ifdef _WIN32
  return std::u8string(utf8.begin(), utf8.end());
#else
  return utf8;
#endif
}

std::string show(const Path& path) {
  const std::u8string text = path.u8string();
  return {text.begin(), text.end()};
}

Path folder_of(const Path& file) { return file.has_parent_path() ? file.parent_path() : Path("."); }

bool path_exists(const Path& path) {
  refresh_name(path);
  std::error_code ignored;
  return fs::exists(path, ignored);
}

bool names_a_file(const Path& path) {
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  return path != "-" && !is_device_name(path) && (!fs::exists(status) || fs::is_regular_file(status));
}

bool same_file(const Path& a, const Path& b) {
  std::error_code ignored;
  return fs::equivalent(a, b, ignored);
}

void make_folder(const Path& folder) {
  if (folder.empty() || folder == folder.root_path()) return;
  if (!folder.has_filename()) return make_folder(folder.parent_path());
  refresh_name(folder);
  std::error_code ignored;
  if (fs::is_directory(folder, ignored)) return;
  make_folder(folder.parent_path());
  if (create_folder(folder)) return sync_folder(folder_of(folder));
  if (!fs::is_directory(folder, ignored))
    fail(Exit::output, strf("cannot create the folder {}: a file has that name", show(folder)));
}

void remove_file(const Path& path) {
  std::error_code error;
  if (file_info(path)) fs::remove(path, error);
  if (error) fail(Exit::output, strf("cannot remove {}: {}", show(path), from_system_encoding(error.message())));
}

Strings list_folder(const Path& folder) {
  std::error_code ignored;
  return names_in(folder, ignored);
}

Strings require_listing(const Path& folder) {
  std::error_code error;
  Strings names = names_in(folder, error);
  if (error && file_info(folder))
    fail(Exit::output, strf("cannot read {}: {}", show(folder), from_system_encoding(error.message())));
  return names;
}

Path real_path(const Path& path) {
#ifdef _WIN32  // There, making a path absolute also tidies it, and MinGW's canonical() does not know shares.
  const Path real = absolute_path(follow_link(path));
#else
  std::error_code error;
  Path real = fs::absolute(follow_link(path), error);
  // The last name is no link by now. It is not looked at, since a back office may take that file away at any instant.
  const Path name = real.filename();
  const bool has_name = !name.empty() && name != "." && name != "..";
  if (!error) real = fs::weakly_canonical(has_name ? real.parent_path() : real, error);
  // Only the part that exists has been resolved. In "missing/../link", the link appears just now.
  if (!error) real = fs::weakly_canonical(real, error);
  if (!error && has_name) real /= name;
  if (std::error_code ignored; !error && fs::is_symlink(real, ignored) && fs::exists(real, ignored))
    return real_path(real);
  if (error) fail(Exit::output, strf("cannot look at {}: {}", show(path), from_system_encoding(error.message())));
#endif
  return real.has_filename() ? real : real.parent_path();
}

std::optional<Path> find_any_case(const Path& path) {
  if (path_exists(path)) return path;
  const std::string wanted = lower(show(path.filename()));
  for (const std::string& name : list_folder(folder_of(path))) {
    if (lower(name) == wanted) return path.parent_path() / to_path(name);
  }
  return {};
}

bool may_follow(const Path& note, const Path& trace) {
  if (!is_administrator() || !(everyone_may_write(note) || everyone_may_write(folder_of(note)))) return true;
  return path_exists(trace) || everyone_may_write(folder_of(trace));
}

Path companion(const Path& file, std::string_view suffix) {
  return file.parent_path() / to_path(strf(".{}.{}", show(file.filename()), suffix));
}

Path draft_name(const Path& file) {
  // The address tells apart two processes that start at the same instant.
  static std::atomic<unsigned> drafts = 0;
  const std::string unique = fingerprint(
      strf("{} {} {}", real_clock().now().time_since_epoch().count(), static_cast<void*>(&drafts), ++drafts));
  return companion(file, unique.substr(8) + ".tmp");
}

Path follow_link(const Path& path) {
  std::error_code error;
  Path target = path;
  for (int hops = 0; hops < 16 && fs::is_symlink(target, error); ++hops) {
    target = target.parent_path() / fs::read_symlink(target, error);
  }
  return target;
}

std::string read_file(const Path& path, std::size_t limit) {
  File file(path, File::Mode::read);
  if (file.size() > limit) fail_too_large(show(path), limit);
  std::string data;
  data.reserve(static_cast<std::size_t>(file.size()));
  read_blocks(data, show(path), limit, [&] { return file.read(block_size); });
  return data;
}

std::string read_input(const std::string& name, std::size_t limit) {
  if (name == "-") {
    std::string data;
    read_blocks(data, "standard input", limit, [] { return read_standard_input(block_size); });
    return data;
  }
  const auto path = find_any_case(to_path(name));
  if (!path) fail(Exit::no_input, strf("the input file {} does not exist", name));
  return read_file(*path, limit);
}

TextFile TextFile::read(const std::string& name, Charset legacy, std::size_t limit) {
  std::string bytes = read_input(name, limit);
  TextFile file{name == "-" ? "standard input" : name, {}};
  file.text = at_place(file.name, [&] { return decode_file(std::move(bytes), legacy); });
  return file;
}

std::string TextFile::place(int line) const { return strf("{}, line {}", name, line); }

void TextFile::each_line(const std::function<void(std::string_view, int)>& visit) const {
  int number = 0;
  try {
    for (std::string_view rest = text; !rest.empty();) {
      const std::string_view line = rest.substr(0, rest.find('\n'));
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
      ++number;
      if (line.size() > max_line_length) fail_too_large("the line", max_line_length);
      visit(line, number);
    }
  } catch (const Error& error) {
    fail_at(place(number), error);
  }
}

AtomicFile::AtomicFile(const Path& path) : path_(path) {
  std::error_code ignored;
  const fs::file_status old = fs::status(path, ignored);
  if (is_device_name(path) || (fs::exists(old) && !fs::is_regular_file(old))) {
    file_.emplace(path, File::Mode::append);
    return;
  }
  path_ = follow_link(path);
  draft_ = draft_name(path_);
  if (const auto error = failure_of([&] { file_.emplace(draft_, File::Mode::replace); }))
    fail(Exit::output, replace_all(error->cause, show(draft_), show(path)), error->advice);
  if (fs::exists(old)) copy_access(path_, draft_);
}

AtomicFile::~AtomicFile() {
  file_.reset();
  std::error_code ignored;
  if (!draft_.empty()) fs::remove(draft_, ignored);
}

void AtomicFile::write(std::string_view data) {
  buffer_ += data;
  if (buffer_.size() < block_size) return;
  file_->write(buffer_);
  buffer_.clear();
}

void AtomicFile::commit() {
  file_->write(buffer_);
  if (draft_.empty()) return;
  file_->sync();
  file_.reset();
  replace_file(draft_, path_);
  draft_.clear();
}

void write_file(const Path& path, std::string_view data) {
  AtomicFile file(path);
  file.write(data);
  file.commit();
}

Path move_aside(const Path& file) {
  const std::string stamped = strf("{}.20{}", show(file), DateTime::now().compact().insert(6, "-"));
  Path aside = to_path(stamped);
  for (int copy = 2; !rename_if_absent(file, aside); ++copy) aside = to_path(strf("{}-{}", stamped, copy));
  sync_folder(folder_of(file));
  return aside;
}

std::optional<Path> move_aside_if_there(const Path& file) {
  return result_or(
      {}, [&] { return std::optional(move_aside(file)); }, [&](const Error&) { return !file_info(file); });
}

bool keep_trying(Duration wait, const std::function<bool()>& attempt) {
  Clock& clock = real_clock();
  const Instant deadline = clock.now() + wait;
  while (!attempt()) {
    if (clock.now() >= deadline) return false;
    clock.sleep(20ms);
  }
  return true;
}

FileLock::FileLock(Path path, Duration wait, std::string_view what) : path_(std::move(path)) {
  if (!wait_for_holder(what, wait, [&] { return file_.emplace(path_, File::Mode::lock).try_lock(); })) {
    fail(Failure::in_use, Exit::port, strf("{} is still in use by another job after {:g} s", what, to_seconds(wait)),
         "Let that job finish, or raise LOCK_WAIT");
  }
}

FileLock::~FileLock() { release_lock_file(file_, path_); }

bool FileLock::is_held(const Path& path) {
  if (!path_exists(path)) return false;
  std::optional<File> file(std::in_place, path, File::Mode::lock);
  if (!file->try_lock()) return path_exists(path);
  release_lock_file(file, path);  // Its holder was killed.
  return false;
}

std::string safe_name(std::string_view name) {
  std::string safe = lower(name);
  for (char& c : safe) {
    if ((c < 'a' || c > 'z') && (c < '0' || c > '9') && c != '.') c = '-';
  }
  return safe;
}

}  // namespace shopwire
