#include <fcntl.h>
#include <linux/magic.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "base/posix.hpp"
#include "base/stop.hpp"

namespace shopwire {
namespace {

constexpr const char* attribute_name = "user.shopwire";
/// A Windows server keeps an attribute's name in capitals, and Linux's client compares names exactly.
constexpr const char* attribute_name_on_windows = "user.SHOPWIRE";
constexpr mode_t read_write_for_all = 0666;

int descriptor_of(std::intptr_t handle) { return static_cast<int>(handle); }

bool means_absent(int error) { return error == ENOENT || error == ENOTDIR; }

FileInfo info_from(const struct stat& status) {
  return {{status.st_dev, status.st_ino}, static_cast<std::uint64_t>(status.st_size), status.st_nlink};
}

/// Whether programs on other machines may reach the file without this kernel's knowledge.
bool is_on_share(int descriptor) {
  constexpr std::uint32_t cifs = 0xFF534D42;
  constexpr std::uint32_t smb2 = 0xFE534D42;
  constexpr std::uint32_t fuse = 0x65735546;
  struct statfs system {};
  if (::fstatfs(descriptor, &system) != 0) return true;
  const auto type = static_cast<std::uint32_t>(system.f_type);
  return type == NFS_SUPER_MAGIC || type == cifs || type == smb2 || type == fuse;
}

/// Nothing after a failure, which errno names.
std::optional<std::string> get_attribute(const Path& path, const char* name) {
  std::array<char, 4096> text{};
  const ssize_t size = ::getxattr(path.c_str(), name, text.data(), text.size());
  if (size < 0) return {};
  return std::string(text.data(), static_cast<std::size_t>(size));
}

/// Opens what we have just created to everyone who may write to its folder. Otherwise one run as root, or under a
/// strict umask, would shut the usual user out. A folder such as /tmp, where each may only remove their own files, is
/// not shared in this sense. Some file systems have no owners or modes, so failures are ignored.
void share_like_folder(int descriptor, const Path& path) {
  struct stat folder {};
  struct stat created {};
  if (::stat(folder_of(path).c_str(), &folder) != 0 || ::fstat(descriptor, &created) != 0) return;
  const bool open_to_all = (folder.st_mode & S_IWOTH) != 0;
  const mode_t full_access = S_ISDIR(created.st_mode) ? 07 : 06;
  mode_t mode = created.st_mode;
  if (open_to_all && (folder.st_mode & S_ISVTX) == 0) mode |= full_access << 3 | full_access;
  if (!open_to_all && (folder.st_mode & S_IWGRP) != 0 &&
      (created.st_gid == folder.st_gid || ::fchown(descriptor, static_cast<uid_t>(-1), folder.st_gid) == 0))
    mode |= full_access << 3;
  if (mode != created.st_mode) ::fchmod(descriptor, mode & 07777);
  if (created.st_uid == 0 && folder.st_uid != 0) std::ignore = ::fchown(descriptor, folder.st_uid, folder.st_gid);
}

int open_or_create(const Path& path, int flags) {
  // O_CREAT is left out at first, since a shared folder may refuse it on another user's file.
  int descriptor = ::open(path.c_str(), flags);
  if (descriptor >= 0 || errno != ENOENT) return descriptor;
  descriptor = ::open(path.c_str(), flags | O_CREAT | O_EXCL, read_write_for_all);
  if (descriptor >= 0) share_like_folder(descriptor, path);
  // EEXIST: another job was quicker, or this is a symbolic link to a file that is yet to be made.
  return descriptor < 0 && errno == EEXIST ? ::open(path.c_str(), flags | O_CREAT, read_write_for_all) : descriptor;
}

/// Removes a lock file that this user may not even read, if the kernel knows of no lock on it.
bool remove_abandoned_lock(const Path& path) {
  const auto info = file_info(path);
  return !info || (read_file("/proc/locks").find(strf(":{} ", info->id.index)) == std::string::npos &&
                   ::unlink(path.c_str()) == 0);
}

/// Renames a draft, or removes it if the name is taken or that fails.
bool name_or_remove(const Path& draft, const Path& name) {
  try {
    if (rename_if_absent(draft, name)) return true;
  } catch (const Error&) {
    std::remove(draft.c_str());
    throw;
  }
  std::remove(draft.c_str());
  return false;
}

/// The file gets its name only once it has its mode, so that a kill cannot leave one that shuts other users out.
bool create_lock_file(const Path& path) {
  const Path draft = draft_name(path);
  const int descriptor = ::open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, read_write_for_all);
  if (descriptor < 0) return false;
  ::fchmod(descriptor, read_write_for_all);
  ::close(descriptor);
  name_or_remove(draft, path);
  return true;
}

int open_lock_file(const Path& path) {
  for (;;) {
    // NFS locks only a file that is open for writing. Local file systems lock any.
    int descriptor = ::open(path.c_str(), O_RDWR | O_CLOEXEC | O_NOFOLLOW);
    if (descriptor < 0 && errno == EACCES) descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NOFOLLOW);
    if (descriptor >= 0) return descriptor;
    const int error = errno;
    if (error != ENOENT && !(error == EACCES && remove_abandoned_lock(path))) {
      errno = error;
      return -1;
    }
    if (!create_lock_file(path)) return -1;
  }
}

int open_for(const Path& path, File::Mode mode) {
  refresh_name(path);
  switch (mode) {
    case File::Mode::read: return ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    case File::Mode::append: return open_or_create(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    case File::Mode::replace: return open_or_create(path, O_WRONLY | O_TRUNC | O_CLOEXEC);
    case File::Mode::extend: return ::open(path.c_str(), O_RDWR | O_APPEND | O_CLOEXEC);
    case File::Mode::lock: break;
  }
  return open_lock_file(path);
}

}  // namespace

void fail_to_write(const Path& path) {
  const int error = errno;
  fail(Exit::output, strf("cannot write {}: {}", show(path), std::strerror(error)),
       error == EACCES || error == EPERM ? "Check its mode and owner, and those of its folder" : "");
}

void fail_to_read(const Path& path) {
  const int error = errno;
  fail(means_absent(error) ? Exit::no_input : Exit::usage,
       strf("cannot read {}: {}", show(path), std::strerror(error)));
}

bool write_all(int descriptor, std::string_view data) {
  while (!data.empty()) {
    const ssize_t count = ::write(descriptor, data.data(), data.size());
    if (count < 0 && errno != EINTR) return false;
    data.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
  return true;
}

std::optional<std::string> read_up_to(int descriptor, std::size_t count) {
  std::string data(count, '\0');
  std::size_t filled = 0;
  while (filled < count) {
    const ssize_t got = ::read(descriptor, data.data() + filled, count - filled);
    if (got == 0) break;
    if (got > 0) {
      filled += static_cast<std::size_t>(got);
    } else if (errno == EINTR) {
      check_stop();
    } else {
      return {};
    }
  }
  data.resize(filled);
  return data;
}

void refresh_name(const Path& path) {
  // NFS trusts the names in a folder until it sees that the folder has changed, and it looks when the folder is opened.
  const Path folder = folder_of(path);
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor >= 0) ::close(descriptor);
  // This also reaches a folder that we may not read, a mount with "nocto", a Windows share, and the file's size.
  struct statx ignored {};
  for (const Path* each : {&folder, &path})
    ::statx(AT_FDCWD, each->c_str(), AT_STATX_FORCE_SYNC, STATX_BASIC_STATS, &ignored);
}

std::optional<FileInfo> file_info(const Path& path) {
  refresh_name(path);
  struct stat status {};
  if (::stat(path.c_str(), &status) == 0) return info_from(status);
  const int error = errno;
  if (!means_absent(error)) fail(Exit::output, strf("cannot look at {}: {}", show(path), std::strerror(error)));
  return {};
}

File::File(Path path, Mode mode) : path_(std::move(path)), handle_(open_for(path_, mode)) {
  if (handle_ >= 0) return;
  if (mode == Mode::read || (mode == Mode::extend && means_absent(errno))) fail_to_read(path_);
  fail_to_write(path_);
}

File::~File() { ::close(descriptor_of(handle_)); }

std::string File::read(std::size_t count) {
  auto data = read_up_to(descriptor_of(handle_), count);
  if (!data) fail_to_read(path_);
  return std::move(*data);
}

void File::seek(std::uint64_t offset) {
  if (::lseek(descriptor_of(handle_), static_cast<off_t>(offset), SEEK_SET) < 0) fail_to_read(path_);
}

void File::write(std::string_view data) {
  if (!write_all(descriptor_of(handle_), data)) fail_to_write(path_);
}

void File::sync() {
  if (::fdatasync(descriptor_of(handle_)) != 0) fail_to_write(path_);
}

void File::truncate(std::uint64_t size) {
  if (::ftruncate(descriptor_of(handle_), static_cast<off_t>(size)) != 0) fail_to_write(path_);
}

FileInfo File::info() const {
  struct stat status {};
  if (::fstat(descriptor_of(handle_), &status) != 0) fail_to_read(path_);
  return info_from(status);
}

bool File::try_lock() {
  if (::flock(descriptor_of(handle_), LOCK_EX | LOCK_NB) != 0) {
    const int error = errno;
    if (error == EWOULDBLOCK || error == EINTR) return false;
    fail(Exit::output, strf("cannot lock {}: {}", show(path_), std::strerror(error)),
         "Use a folder on a file system that has locks");
  }
  const auto named = file_info(path_);
  return named && named->id == info().id;
}

Guard File::guard() {
  // A lease needs a local file that is ours and that nobody else has open. The kernel signals its holder when someone
  // begins to wait; SIGURG is a signal that does nothing.
  const int descriptor = descriptor_of(handle_);
  if (is_on_share(descriptor)) return Guard::none;  // There it may be granted, and holds back no other machine.
  const bool leased = ::fcntl(descriptor, F_SETSIG, SIGURG) == 0 && ::fcntl(descriptor, F_SETLEASE, F_WRLCK) == 0;
  return leased ? Guard::readers_wait : Guard::none;
}

void File::drop_guard() { ::fcntl(descriptor_of(handle_), F_SETLEASE, F_UNLCK); }

Path absolute_path(const Path& path) {
  std::error_code error;
  const Path absolute = std::filesystem::absolute(path, error);
  return error ? path : absolute;
}

Path tidy_path(const Path& absolute) { return absolute.lexically_normal(); }

bool create_folder(const Path& folder) {
  if (file_info(folder)) return false;
  // Like a lock file, it gets its name only once the other users can use it.
  const Path draft = draft_name(folder);
  if (::mkdir(draft.c_str(), 0777) != 0) {
    const int error = errno;
    fail(Exit::output, strf("cannot create the folder {}: {}", show(folder), std::strerror(error)));
  }
  if (const int descriptor = ::open(draft.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC); descriptor >= 0) {
    share_like_folder(descriptor, draft);
    ::close(descriptor);
  }
  return name_or_remove(draft, folder);
}

void copy_access(const Path& from, const Path& to) {
  struct stat status {};
  if (::stat(from.c_str(), &status) != 0) return;
  const int descriptor = ::open(to.c_str(), O_WRONLY | O_NOFOLLOW | O_CLOEXEC);
  if (descriptor < 0) return;
  ::fchmod(descriptor, status.st_mode & 0777);
  if (::fchown(descriptor, status.st_uid, status.st_gid) != 0) {
    // The file becomes ours, and its old owner must still be able to use it.
    std::ignore = ::fchown(descriptor, static_cast<uid_t>(-1), status.st_gid);
    share_like_folder(descriptor, to);
  }
  ::close(descriptor);
}

std::optional<std::string> read_file_attribute(const Path& path) {
  refresh_name(path);
  for (const char* name : {attribute_name, attribute_name_on_windows}) {
    if (auto text = get_attribute(path, name)) return text;
    const int error = errno;
    if (error != ENODATA && error != ENOTSUP && !means_absent(error))
      fail(Exit::output, strf("cannot read {}: {}", show(path), std::strerror(error)));
  }
  return {};
}

bool write_file_attribute(const Path& path, std::string_view text) {
  if (::setxattr(path.c_str(), attribute_name, text.data(), text.size(), 0) == 0 &&
      get_attribute(path, attribute_name) == text)
    return true;
  for (const char* name : {attribute_name, attribute_name_on_windows}) ::removexattr(path.c_str(), name);
  return false;
}

bool rename_if_absent(const Path& from, const Path& to) {
  refresh_name(to);
  if (::renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) == 0) return true;
  if (errno == EEXIST) return false;
  if (errno != EINVAL && errno != ENOSYS) fail_to_write(to);
  // This file system, NFS for one, cannot check and rename in one step.
  if (file_info(to)) return false;
  if (::rename(from.c_str(), to.c_str()) != 0) fail_to_write(to);
  return true;
}

void release_lock_file(std::optional<File>& lock, const Path& path) {
  ::unlink(path.c_str());
  lock.reset();
}

void sync_folder(const Path& folder) {
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0 && errno == EACCES) return;  // A drop folder may be writable and not readable.
  if (descriptor < 0) fail_to_write(folder);
  const int error = ::fsync(descriptor) == 0 ? 0 : errno;
  ::close(descriptor);
  errno = error;
  if (error != 0 && error != EINVAL) fail_to_write(folder);  // EINVAL: this file system cannot sync folders.
}

void replace_file(const Path& from, const Path& to) {
  if (::rename(from.c_str(), to.c_str()) != 0) fail_to_write(to);
  sync_folder(folder_of(to));
}

bool is_device_name(const Path& /*path*/) { return false; }

bool can_write_in(const Path& folder) { return ::access(folder.c_str(), W_OK | X_OK) == 0; }

bool can_read_and_write(const Path& path) { return ::access(path.c_str(), R_OK | W_OK) == 0; }

bool is_own_or_roots(const Path& path) {
  struct stat file {};
  return ::lstat(path.c_str(), &file) == 0 && !S_ISLNK(file.st_mode) &&
         (file.st_uid == 0 || file.st_uid == ::geteuid());
}

bool is_administrator() { return ::geteuid() == 0; }

bool everyone_may_write(const Path& path) {
  struct stat file {};
  return ::stat(path.c_str(), &file) == 0 && (file.st_mode & S_IWOTH) != 0;
}

bool can_replace(const Path& path) {
  struct stat folder {};
  struct stat file {};
  if (!can_write_in(folder_of(path)) || ::stat(folder_of(path).c_str(), &folder) != 0) return false;
  const uid_t user = ::geteuid();
  return (folder.st_mode & S_ISVTX) == 0 || user == 0 || user == folder.st_uid ||
         (::stat(path.c_str(), &file) == 0 && user == file.st_uid);
}

}  // namespace shopwire
