#include "base/windows.hpp"

#include <shellapi.h>

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "base/os.hpp"
#include "base/stop.hpp"

namespace shopwire {
namespace {

/// A virus scanner or an indexer opens each new file for a moment.
constexpr Duration sharing_patience = 2s;

HANDLE handle_of(std::intptr_t handle) { return reinterpret_cast<HANDLE>(handle); }
HANDLE handle_of(Console console) {
  return GetStdHandle(console == Console::output ? STD_OUTPUT_HANDLE : STD_ERROR_HANDLE);
}

[[noreturn]] void fail_to_write(const Path& path, DWORD error = GetLastError()) {
  fail(Exit::output, strf("cannot write {}: {}", show(path), system_message(error)),
       error == ERROR_SHARING_VIOLATION ? "Close it in the program that has it open" : "");
}

[[noreturn]] void fail_to_read(const Path& path, DWORD error = GetLastError()) {
  fail(error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND ? Exit::no_input : Exit::usage,
       strf("cannot read {}: {}", show(path), system_message(error)));
}

/// Returns 0, or the error with which `attempt` failed last.
DWORD despite_sharing(const std::function<bool()>& attempt) {
  const Uninterruptible brief;
  DWORD error = 0;
  keep_trying(sharing_patience, [&] {
    error = attempt() ? 0 : GetLastError();
    return error != ERROR_SHARING_VIOLATION && error != ERROR_ACCESS_DENIED;
  });
  return error;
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

BOOL WINAPI on_console_event(DWORD event) {
  request_stop();
  // When the window closes, the process ends as soon as this returns. The job needs a moment to release its device.
  if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) Sleep(4500);
  return TRUE;
}

/// One argument, as the C runtime of the other program will read it back.
std::string quoted_argument(std::string_view word) {
  std::string text = "\"";
  std::size_t backslashes = 0;
  for (const char letter : word) {
    if (letter == '"') text.append(backslashes + 1, '\\');
    backslashes = letter == '\\' ? backslashes + 1 : 0;
    text += letter;
  }
  return text.append(backslashes, '\\') + '"';
}

}  // namespace

std::wstring widen(std::string_view utf8) {
  std::wstring wide(utf8.size(), L'\0');
  wide.resize(MultiByteToWideChar(CP_UTF8, 0, utf8.data(), static_cast<int>(utf8.size()), wide.data(),
                                  static_cast<int>(wide.size())));
  return wide;
}

std::string narrow(std::wstring_view wide) {
  std::string utf8(3 * wide.size(), '\0');
  utf8.resize(WideCharToMultiByte(CP_UTF8, 0, wide.data(), static_cast<int>(wide.size()), utf8.data(),
                                  static_cast<int>(utf8.size()), nullptr, nullptr));
  return utf8;
}

std::string system_message(DWORD error) {
  std::array<wchar_t, 512> text{};
  const DWORD length = FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, nullptr, error, 0,
                                      text.data(), text.size(), nullptr);
  const std::string message = narrow({text.data(), length});
  return length == 0 ? strf("error {}", error) : message.substr(0, message.find_last_not_of(" .\r\n") + 1);
}

File::File(Path path, Mode mode) : path_(std::move(path)), handle_(0) {
  const DWORD access = mode == Mode::read || mode == Mode::lock ? GENERIC_READ : GENERIC_WRITE;
  // A lock file must not vanish under a job that has opened it and is about to lock it.
  const DWORD sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | (mode == Mode::lock ? 0 : FILE_SHARE_DELETE);
  const DWORD creation = mode == Mode::read ? OPEN_EXISTING : mode == Mode::replace ? CREATE_ALWAYS : OPEN_ALWAYS;
  const DWORD error = despite_sharing([&] {
    handle_ = reinterpret_cast<std::intptr_t>(
        CreateFileW(path_.c_str(), access, sharing, nullptr, creation, FILE_ATTRIBUTE_NORMAL, nullptr));
    return handle_of(handle_) != INVALID_HANDLE_VALUE;
  });
  if (error != 0 && mode == Mode::read) fail_to_read(path_, error);
  if (error != 0) fail_to_write(path_, error);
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

std::uint64_t File::size() const {
  LARGE_INTEGER size{};
  if (GetFileSizeEx(handle_of(handle_), &size) == 0) fail_to_read(path_);
  return static_cast<std::uint64_t>(size.QuadPart);
}

std::size_t File::names() const {
  BY_HANDLE_FILE_INFORMATION information{};
  if (GetFileInformationByHandle(handle_of(handle_), &information) == 0) fail_to_read(path_);
  return information.nNumberOfLinks;
}

bool File::try_lock() {
  OVERLAPPED start{};
  return LockFileEx(handle_of(handle_), LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &start) != 0;
}

void release_lock_file(std::optional<File>& lock, const Path& path) {
  lock.reset();
  DeleteFileW(path.c_str());
}

// NTFS logs its folders' changes, and flushing a file flushes that log.
void sync_folder(const Path& /*folder*/) {}

void replace_file(const Path& from, const Path& to) {
  const DWORD error = despite_sharing(
      [&] { return MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH) != 0; });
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

Path executable_folder() {
  std::wstring name(32'768, L'\0');
  name.resize(GetModuleFileNameW(nullptr, name.data(), static_cast<DWORD>(name.size())));
  return Path(name).parent_path();
}

Path system_config_folder() { return to_path(environment("ProgramData").value_or("C:\\ProgramData")) / "shopwire"; }
Path system_state_folder() { return system_config_folder() / "shopwire-state"; }

Path lock_folder() {
  // The one place that a scheduled task and a logged-in user can both write to.
  const auto everyones = environment("PUBLIC");
  return everyones && can_write_in(to_path(*everyones)) ? to_path(*everyones) : std::filesystem::temp_directory_path();
}

std::optional<std::string> environment(const char* name) {
  std::wstring value(32'768, L'\0');
  value.resize(GetEnvironmentVariableW(widen(name).c_str(), value.data(), static_cast<DWORD>(value.size())));
  return value.empty() ? std::nullopt : std::optional(narrow(value));
}

Strings program_arguments(int /*argc*/, char** /*argv*/) {
  int count = 0;
  wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &count);
  Strings arguments;
  for (int i = 1; i < count; ++i) arguments.push_back(narrow(wide[i]));
  LocalFree(wide);
  return arguments;
}

void catch_stop_signals() { SetConsoleCtrlHandler(on_console_event, TRUE); }

bool is_terminal(Console console) {
  DWORD mode = 0;
  return GetConsoleMode(handle_of(console), &mode) != 0;
}

bool write_console(Console console, std::string_view text) {
  if (!is_terminal(console)) return write_all(handle_of(console), text, false);
  const std::wstring wide = widen(text);
  DWORD count = 0;
  return wide.empty() ||
         WriteConsoleW(handle_of(console), wide.data(), static_cast<DWORD>(wide.size()), &count, nullptr) != 0;
}

std::string read_standard_input(std::size_t count) {
  auto data = read_up_to(GetStdHandle(STD_INPUT_HANDLE), count);
  if (!data) fail_to_read("standard input");
  return std::move(*data);
}

std::optional<ProgramResult> run_program(const Strings& command, Duration limit) {
  std::string program = lower(command[0]);
  program.erase(program.find_last_not_of(". ") + 1);
  if (program.ends_with(".bat") || program.ends_with(".cmd")) {
    fail(Exit::usage, strf("cannot run {}: Windows would pass its arguments through the command shell", command[0]),
         "Use an .exe, or name an interpreter and its script");
  }
  Strings quoted;
  for (const std::string& word : command) quoted.push_back(quoted_argument(word));
  std::wstring line = widen(join(quoted, " "));
  SECURITY_ATTRIBUTES inherited{sizeof inherited, nullptr, TRUE};
  HANDLE reading = nullptr;
  STARTUPINFOW startup{};
  startup.cb = sizeof startup;
  startup.dwFlags = STARTF_USESTDHANDLES;
  startup.hStdError = handle_of(Console::error);
  if (CreatePipe(&reading, &startup.hStdOutput, &inherited, 0) == 0)
    fail(Exit::usage, "cannot make a pipe: " + system_message(GetLastError()));
  SetHandleInformation(reading, HANDLE_FLAG_INHERIT, 0);
  PROCESS_INFORMATION child{};
  const DWORD error = CreateProcessW(nullptr, line.data(), nullptr, nullptr, TRUE, CREATE_NO_WINDOW, nullptr, nullptr,
                                     &startup, &child) != 0
                          ? 0
                          : GetLastError();
  CloseHandle(startup.hStdOutput);
  const std::unique_ptr<void, decltype(&CloseHandle)> pipe(reading, CloseHandle);
  if (error != 0) fail(Exit::usage, strf("cannot run {}: {}", command[0], system_message(error)));
  CloseHandle(child.hThread);
  const std::unique_ptr<void, decltype(&CloseHandle)> process(child.hProcess, CloseHandle);
  ProgramResult result;
  for (const Instant deadline = real_clock().now() + limit; real_clock().now() < deadline;) {
    const bool ended = WaitForSingleObject(child.hProcess, 2) == WAIT_OBJECT_0;
    if (DWORD waiting = 0; PeekNamedPipe(reading, nullptr, 0, nullptr, &waiting, nullptr) != 0 && waiting > 0) {
      result.output = (result.output + read_up_to(reading, waiting).value_or("")).substr(0, 4096);
    }
    if (DWORD code = 0; ended && GetExitCodeProcess(child.hProcess, &code) != 0)
      return ProgramResult{static_cast<int>(code), result.output};
  }
  TerminateProcess(child.hProcess, 1);
  return {};
}

}  // namespace shopwire
