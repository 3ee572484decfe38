#include "base/windows.hpp"

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/files.hpp"
#include "base/format.hpp"
#include "base/stop.hpp"

#ifdef __MINGW32__
// The C runtime has it, but MinGW's headers do not.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" int __wgetmainargs(int* argc, wchar_t*** argv, wchar_t*** environment, int expand_wildcards, int* startup);
#else
#include <corecrt_startup.h>
#endif

namespace shopwire {
namespace {

HANDLE handle_of(Console console) {
  return GetStdHandle(console == Console::output ? STD_OUTPUT_HANDLE : STD_ERROR_HANDLE);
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

/// A child inherits the end for writing.
class Pipe {
 public:
  Pipe() {
    SECURITY_ATTRIBUTES inherited{sizeof inherited, nullptr, TRUE};
    if (CreatePipe(&reading_, &writing_, &inherited, 0) == 0)
      fail(Exit::usage, "cannot make a pipe: " + system_message(GetLastError()));
    SetHandleInformation(reading_, HANDLE_FLAG_INHERIT, 0);
  }
  ~Pipe() {
    CloseHandle(reading_);
    CloseHandle(writing_);
  }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;

  HANDLE writing() const { return writing_; }
  std::string what_waits() const {
    DWORD waiting = 0;
    PeekNamedPipe(reading_, nullptr, 0, nullptr, &waiting, nullptr);
    return read_up_to(reading_, waiting).value_or("");
  }

 private:
  HANDLE reading_ = nullptr;
  HANDLE writing_ = nullptr;
};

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
  // CommandLineToArgvW would bring in SHELL32, and a program that has loaded that is told of no log-off or shutdown.
#ifdef __MINGW32__
  int count = 0;
  wchar_t** wide = nullptr;
  wchar_t** variables = nullptr;
  int startup = 0;
  __wgetmainargs(&count, &wide, &variables, 0, &startup);
#else
  _configure_wide_argv(_crt_argv_unexpanded_arguments);
  const int count = __argc;
  wchar_t** wide = __wargv;
#endif
  Strings arguments;
  for (int i = 1; i < count; ++i) arguments.push_back(narrow(wide[i]));
  return arguments;
}

void catch_stop_signals() { SetConsoleCtrlHandler(on_console_event, TRUE); }

// Windows has no such signal.
void outlive_hangups() {}
bool stopped_by_hangup() { return false; }

bool is_terminal(Console console) {
  DWORD mode = 0;
  return GetConsoleMode(handle_of(console), &mode) != 0;
}

bool write_console(Console console, std::string_view text) {
  if (!is_terminal(console)) return write_all(handle_of(console), text, false);
  const std::wstring wide = widen(text);
  // Before Windows 8, a console takes less than 64 KiB at a time.
  constexpr std::size_t most_at_once = 8192;
  for (std::wstring_view rest = wide; !rest.empty();) {
    std::size_t size = std::min(rest.size(), most_at_once);
    if (size < rest.size() && IS_HIGH_SURROGATE(rest[size - 1])) --size;
    DWORD count = 0;
    if (WriteConsoleW(handle_of(console), rest.data(), static_cast<DWORD>(size), &count, nullptr) == 0) return false;
    rest.remove_prefix(size);
  }
  return true;
}

std::string read_standard_input(std::size_t count) {
  auto data = read_up_to(GetStdHandle(STD_INPUT_HANDLE), count);
  if (!data) fail_to_read("standard input");
  return std::move(*data);
}

std::string from_system_encoding(std::string_view text) {
  std::wstring wide(text.size(), L'\0');
  const auto size = static_cast<int>(text.size());
  wide.resize(MultiByteToWideChar(CP_ACP, 0, text.data(), size, wide.data(), size));
  return narrow(wide);
}

bool can_run(const std::string& program) {
  return SearchPathW(nullptr, widen(program).c_str(), L".exe", 0, nullptr, nullptr) != 0;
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
  const Pipe output;
  const Pipe errors;
  STARTUPINFOW startup{};
  startup.cb = sizeof startup;
  startup.dwFlags = STARTF_USESTDHANDLES;
  startup.hStdOutput = output.writing();
  startup.hStdError = errors.writing();
  PROCESS_INFORMATION child{};
  const DWORD error = CreateProcessW(nullptr, line.data(), nullptr, nullptr, TRUE, CREATE_NO_WINDOW | CREATE_SUSPENDED,
                                     nullptr, nullptr, &startup, &child) != 0
                          ? 0
                          : GetLastError();
  if (error != 0) fail(Exit::usage, strf("cannot run {}: {}", command[0], system_message(error)));
  // A job holds the program's children too, so that they can be ended with it.
  const std::unique_ptr<void, decltype(&CloseHandle)> family(CreateJobObjectW(nullptr, nullptr), CloseHandle);
  AssignProcessToJobObject(family.get(), child.hProcess);
  ResumeThread(child.hThread);
  CloseHandle(child.hThread);
  const std::unique_ptr<void, decltype(&CloseHandle)> process(child.hProcess, CloseHandle);
  ProgramResult result;
  for (const Instant deadline = real_clock().now() + limit; real_clock().now() < deadline;) {
    const bool ended = WaitForSingleObject(child.hProcess, 2) == WAIT_OBJECT_0;
    result.add(output.what_waits(), errors.what_waits());
    if (DWORD code = 0; ended && GetExitCodeProcess(child.hProcess, &code) != 0)
      return ProgramResult{static_cast<int>(code), result.output, code >> 30U == 3, result.errors};
  }
  TerminateJobObject(family.get(), 1);
  TerminateProcess(child.hProcess, 1);
  return {};
}

}  // namespace shopwire
