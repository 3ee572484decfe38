#include "base/windows.hpp"

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "base/stop.hpp"

namespace shopwire {
namespace {

/// A virus scanner or an indexer opens each new file for a moment.
constexpr Duration sharing_patience = 2s;
constexpr DWORD share_all = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

HANDLE handle_of(std::intptr_t handle) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): a File holds its handle as a number on every system.
  return reinterpret_cast<HANDLE>(handle);
}

bool means_absent(DWORD error) { return error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND; }

/// Returns 0, or the error with which `attempt` failed last.
DWORD despite_sharing(Duration patience, const std::function<bool()>& attempt) {
  const Uninterruptible brief;
  DWORD error = 0;
  keep_trying(patience, [&] {
    error = attempt() ? 0 : GetLastError();
    return error != ERROR_SHARING_VIOLATION && error != ERROR_ACCESS_DENIED;
  });
  return error;
}

bool has_hidden_name(const Path& path) { return path.filename().native().starts_with(L'.'); }

/// Hides `file` if it is to be called `name` and that begins with a dot, and shows it otherwise.
void hide_by_name(const Path& file, const Path& name) {
  const DWORD attributes = GetFileAttributesW(file.c_str());
  if (attributes == INVALID_FILE_ATTRIBUTES) return;
  const DWORD shown = attributes & ~DWORD{FILE_ATTRIBUTE_HIDDEN};
  const DWORD wanted = has_hidden_name(name) ? shown | FILE_ATTRIBUTE_HIDDEN : shown;
  if (wanted != attributes) SetFileAttributesW(file.c_str(), wanted == 0 ? FILE_ATTRIBUTE_NORMAL : wanted);
}

std::optional<FileInfo> info_of(HANDLE handle) {
  BY_HANDLE_FILE_INFORMATION found{};
  if (GetFileInformationByHandle(handle, &found) == 0) return {};
  const auto both = [](DWORD high, DWORD low) { return std::uint64_t{high} << 32 | low; };
  return FileInfo{{found.dwVolumeSerialNumber, both(found.nFileIndexHigh, found.nFileIndexLow)},
                  both(found.nFileSizeHigh, found.nFileSizeLow),
                  found.nNumberOfLinks};
}

struct Opening {
  DWORD access;
  DWORD sharing;
  DWORD creation;
};

Opening opening_for(File::Mode mode) {
  // Without FILE_SHARE_DELETE, nobody can rename or delete the file while we have it.
  constexpr DWORD stays_put = FILE_SHARE_READ | FILE_SHARE_WRITE;
  switch (mode) {
    case File::Mode::read: return {GENERIC_READ, share_all, OPEN_EXISTING};
    case File::Mode::append: return {GENERIC_WRITE, share_all, OPEN_ALWAYS};
    case File::Mode::replace: return {GENERIC_WRITE, share_all, CREATE_ALWAYS};
    case File::Mode::extend: return {GENERIC_READ | GENERIC_WRITE, stays_put, OPEN_EXISTING};
    case File::Mode::lock: break;
  }
  return {GENERIC_READ, stays_put, OPEN_ALWAYS};
}

DWORD move_file(const Path& from, const Path& to, DWORD flags) {
  if (has_hidden_name(from) || has_hidden_name(to)) hide_by_name(from, to);
  return despite_sharing(sharing_patience,
                         [&] { return MoveFileExW(from.c_str(), to.c_str(), flags | MOVEFILE_WRITE_THROUGH) != 0; });
}

}  // namespace

void fail_to_write(const Path& path, DWORD error) {
  const bool held = error == ERROR_SHARING_VIOLATION || error == ERROR_LOCK_VIOLATION;
  fail(held ? Failure::in_use : Failure::general, Exit::output,
       strf("cannot write {}: {}", show(path), system_message(error)),
       held ? "Close it in the program that has it open" : "");
}

void fail_to_read(const Path& path, DWORD error) {
  fail(means_absent(error) ? Exit::no_input : Exit::usage,
       strf("cannot read {}: {}", show(path), system_message(error)));
}

bool write_all(HANDLE handle, std::string_view data, bool at_end) {
  while (!data.empty()) {
    OVERLAPPED end{};
    end.Offset = end.OffsetHigh = 0xFFFFFFFF;
    DWORD count = 0;
    if (WriteFile(handle, data.data(), static_cast<DWORD>(data.size()), &count, at_end ? &end : nullptr) == 0)
      return false;
    data.remove_prefix(count);
  }
  return true;
}

std::optional<std::string> read_up_to(HANDLE handle, std::size_t count) {
  std::string data(count, '\0');
  std::size_t filled = 0;
  for (DWORD got = 1; got > 0 && filled < count; filled += got) {
    if (ReadFile(handle, data.data() + filled, static_cast<DWORD>(count - filled), &got, nullptr) == 0 &&
        GetLastError() != ERROR_BROKEN_PIPE)
      return {};
  }
  data.resize(filled);
  return data;
}

// Windows has no call for this. An append does not need one: the server keeps the name while the file is open.
void refresh_name(const Path& /*path*/) {}

std::optional<FileInfo> file_info(const Path& path) {
  // With no access asked for, no other program's sharing mode is in the way.
  const HANDLE handle =
      CreateFileW(path.c_str(), 0, share_all, nullptr, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS, nullptr);
  if (handle == INVALID_HANDLE_VALUE && means_absent(GetLastError())) return {};
  const auto info = handle == INVALID_HANDLE_VALUE ? std::nullopt : info_of(handle);
  const DWORD error = GetLastError();
  if (handle != INVALID_HANDLE_VALUE) CloseHandle(handle);
  if (!info) fail(Exit::output, strf("cannot look at {}: {}", show(path), system_message(error)));
  return info;
}

File::File(Path path, Mode mode) : path_(std::move(path)), handle_(0) {
  const Opening opening = opening_for(mode);
  const DWORD attributes = has_hidden_name(path_) ? FILE_ATTRIBUTE_HIDDEN : FILE_ATTRIBUTE_NORMAL;
  // Whoever extends a file decides for itself how long to wait, since it may have devices to serve meanwhile.
  const DWORD error = despite_sharing(mode == Mode::extend ? Duration{} : sharing_patience, [&] {
    handle_ = reinterpret_cast<std::intptr_t>(
        CreateFileW(path_.c_str(), opening.access, opening.sharing, nullptr, opening.creation, attributes, nullptr));
    return handle_of(handle_) != INVALID_HANDLE_VALUE;
  });
  if (error == 0) return;
  if (mode == Mode::read || (mode == Mode::extend && means_absent(error))) fail_to_read(path_, error);
  fail_to_write(path_, error);
}

File::~File() { CloseHandle(handle_of(handle_)); }

std::string File::read(std::size_t count) {
  auto data = read_up_to(handle_of(handle_), count);
  if (!data) fail_to_read(path_);
  return std::move(*data);
}

void File::seek(std::uint64_t offset) {
  LARGE_INTEGER position{};
  position.QuadPart = static_cast<LONGLONG>(offset);
  if (SetFilePointerEx(handle_of(handle_), position, nullptr, FILE_BEGIN) == 0) fail_to_read(path_);
}

void File::write(std::string_view data) {
  if (!write_all(handle_of(handle_), data, GetFileType(handle_of(handle_)) == FILE_TYPE_DISK)) fail_to_write(path_);
}

void File::sync() {
  if (FlushFileBuffers(handle_of(handle_)) == 0) fail_to_write(path_);
}

void File::truncate(std::uint64_t size) {
  seek(size);
  if (SetEndOfFile(handle_of(handle_)) == 0) fail_to_write(path_);
}

FileInfo File::info() const {
  const auto info = info_of(handle_of(handle_));
  if (info) return *info;
  // A pipe or a device has a size at most.
  LARGE_INTEGER size{};
  if (GetFileSizeEx(handle_of(handle_), &size) == 0) fail_to_read(path_);
  return {{}, static_cast<std::uint64_t>(size.QuadPart), 1};
}

bool File::try_lock() {
  OVERLAPPED start{};
  if (LockFileEx(handle_of(handle_), LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &start) != 0)
    return true;
  const DWORD error = GetLastError();
  if (error == ERROR_LOCK_VIOLATION || error == ERROR_IO_PENDING) return false;
  fail(Exit::output, strf("cannot lock {}: {}", show(path_), system_message(error)),
       "Use a folder on a file system that has locks");
}

// NOLINTBEGIN(readability-convert-member-functions-to-static): the guard is the mode in which the file was opened.
Guard File::guard() { return Guard::cannot_be_renamed; }
void File::drop_guard() {}
// NOLINTEND(readability-convert-member-functions-to-static)

Path absolute_path(const Path& path) {
  std::wstring full(GetFullPathNameW(path.c_str(), 0, nullptr, nullptr), L'\0');
  const DWORD length = GetFullPathNameW(path.c_str(), static_cast<DWORD>(full.size()), full.data(), nullptr);
  return length == 0 || length >= full.size() ? path : Path(full.substr(0, length));
}

Path tidy_path(const Path& absolute) { return absolute_path(absolute); }

bool create_folder(const Path& folder) {
  if (CreateDirectoryW(folder.c_str(), nullptr) == 0) {
    const DWORD error = GetLastError();
    if (error == ERROR_ALREADY_EXISTS) return false;
    fail(Exit::output, strf("cannot create the folder {}: {}", show(folder), system_message(error)));
  }
  hide_by_name(folder, folder);
  return true;
}

// A new file inherits the rights of its folder, which is what the old one normally has.
void copy_access(const Path& /*from*/, const Path& /*to*/) {}

// NTFS has alternate streams, but shares and memory sticks often do not, so they are not used.
std::optional<std::string> read_file_attribute(const Path& /*path*/) { return {}; }
bool write_file_attribute(const Path& /*path*/, std::string_view /*text*/) { return false; }

bool rename_if_absent(const Path& from, const Path& to) {
  const DWORD error = move_file(from, to, 0);
  if (error != 0 && error != ERROR_ALREADY_EXISTS && error != ERROR_FILE_EXISTS) fail_to_write(to, error);
  return error == 0;
}

void release_lock_file(std::optional<File>& lock, const Path& path) {
  lock.reset();
  DeleteFileW(path.c_str());
}

// NTFS logs its folders' changes, and flushing a file flushes that log.
void sync_folder(const Path& /*folder*/) {}

void replace_file(const Path& from, const Path& to) {
  const DWORD error = move_file(from, to, MOVEFILE_REPLACE_EXISTING);
  if (error != 0)
    fail_to_write(to, error == ERROR_ACCESS_DENIED && can_write_in(folder_of(to)) ? ERROR_SHARING_VIOLATION : error);
}

bool is_device_name(const Path& path) {
  const std::string name = upper(show(path));
  return name.starts_with("\\\\.\\") || name == "NUL" || name == "PRN" ||
         (name.starts_with("LPT") && all_digits(name.substr(3)));
}

bool can_write_in(const Path& folder) {
  const Path probe = folder / strf(".shopwire-{}.tmp", GetCurrentProcessId());
  const HANDLE handle =
      CreateFileW(probe.c_str(), GENERIC_WRITE, 0, nullptr, CREATE_ALWAYS, FILE_FLAG_DELETE_ON_CLOSE, nullptr);
  return handle != INVALID_HANDLE_VALUE && CloseHandle(handle) != 0;
}

bool can_read_and_write(const Path& path) {
  const HANDLE handle =
      CreateFileW(path.c_str(), GENERIC_READ | GENERIC_WRITE, share_all, nullptr, OPEN_EXISTING, 0, nullptr);
  return handle == INVALID_HANDLE_VALUE ? GetLastError() != ERROR_ACCESS_DENIED : CloseHandle(handle) != 0;
}

bool can_replace(const Path& path) { return can_write_in(folder_of(path)) && can_read_and_write(path); }

}  // namespace shopwire
