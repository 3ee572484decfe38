#include "base/windows.hpp"

#include <algorithm>
#include <array>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/format.hpp"
#include "base/stop.hpp"
#include "base/waiting.hpp"
#include "link/port_advice.hpp"
#include "link/stream.hpp"

namespace shopwire {
namespace {

constexpr Duration write_grace = 5s;
constexpr std::string_view device_prefix = R"(\\.\)";

DWORD whole_milliseconds(Duration duration) {
  return static_cast<DWORD>(std::chrono::ceil<std::chrono::milliseconds>(duration).count());
}

/// "COM12", however it was written. The prefix is added on opening, since COM10 and up need it.
std::string plain_name(std::string_view name) {
  if (name.starts_with(device_prefix)) name.remove_prefix(device_prefix.size());
  if (name.ends_with(':')) name.remove_suffix(1);
  return upper(name);
}

HANDLE open_port(const PortOptions& options) {
  const std::wstring device = widen(std::string(device_prefix) + plain_name(options.name));
  HANDLE handle = INVALID_HANDLE_VALUE;
  const auto attempt = [&] {
    handle = CreateFileW(device.c_str(), GENERIC_READ | GENERIC_WRITE, 0, nullptr, OPEN_EXISTING, 0, nullptr);
    const DWORD error = handle == INVALID_HANDLE_VALUE ? GetLastError() : 0;
    if (error != 0 && error != ERROR_ACCESS_DENIED && error != ERROR_SHARING_VIOLATION)
      fail_to_open_port(options.name, static_cast<int>(error));
    return error == 0;
  };
  if (!wait_for_holder("the port " + options.name, options.lock_wait, attempt))
    fail_port_busy(options.name, to_seconds(options.lock_wait));
  return handle;
}

class ComPort : public Stream {
 public:
  explicit ComPort(const PortOptions& options)
      : name_(options.name),
        lock_(lock_folder() / strf("shopwire-{}.lock", fingerprint(plain_name(name_))), options.lock_wait,
              "the port " + name_),
        handle_(open_port(options), CloseHandle) {
    set_line(options.line);
    EscapeCommFunction(handle_.get(), SETDTR);  // Some devices stay silent without it. Not every port has it.
    if (!options.keep_input) PurgeComm(handle_.get(), PURGE_RXCLEAR);
  }

  ~ComPort() override {
    const Uninterruptible last_bytes_must_leave;
    wait_until_sent();
  }

  void write(std::string_view bytes) override {
    COMMTIMEOUTS limits{MAXDWORD, 0, 0, 0, whole_milliseconds(settings_.wire_time(bytes.size()) + write_grace)};
    DWORD count = 0;
    if (SetCommTimeouts(handle_.get(), &limits) == 0 ||
        WriteFile(handle_.get(), bytes.data(), static_cast<DWORD>(bytes.size()), &count, nullptr) == 0 ||
        count != bytes.size())
      fail_vanished();
    sent_by_ = std::max(sent_by_, real_clock().now()) + settings_.wire_time(bytes.size());
  }

  std::string read(Instant deadline) override {
    std::array<char, 4096> block{};
    DWORD count = 0;
    do {
      check_stop();
      // These values make a read return at the first byte, or at once if the last of them is 0.
      const DWORD wait = whole_milliseconds(std::clamp(deadline - real_clock().now(), Duration{}, stop_check_interval));
      COMMTIMEOUTS limits{MAXDWORD, wait == 0 ? 0 : MAXDWORD, wait, 0, 0};
      if (SetCommTimeouts(handle_.get(), &limits) == 0 ||
          ReadFile(handle_.get(), block.data(), block.size(), &count, nullptr) == 0)
        fail_vanished();
    } while (count == 0 && real_clock().now() < deadline);
    return {block.data(), count};
  }

  void drain() override {
    if (!wait_until_sent()) fail_vanished();
  }

  bool configure(const LineSettings& settings) override {
    drain();
    set_line(settings);
    return true;
  }

 private:
  [[noreturn]] void fail_vanished() const {
    fail(Exit::port, strf("the port {} has vanished", name_), "Check the adapter and its cable");
  }

  /// Sets every field anew, so that nothing is left of the last program's flow control.
  bool apply(const LineSettings& settings, BYTE stop_bits) {
    DCB state{};
    state.DCBlength = sizeof state;
    state.BaudRate = static_cast<DWORD>(settings.baud);
    state.ByteSize = static_cast<BYTE>(settings.data_bits);
    state.Parity = static_cast<BYTE>(settings.parity);  // The enumeration has Windows's order.
    state.StopBits = stop_bits;
    state.fBinary = TRUE;
    state.fParity = state.fErrorChar = settings.parity == Parity::odd || settings.parity == Parity::even;
    state.fDtrControl = DTR_CONTROL_ENABLE;
    state.fRtsControl = RTS_CONTROL_ENABLE;
    state.XonChar = 0x11;
    state.XoffChar = 0x13;
    return SetCommState(handle_.get(), &state) != 0;
  }

  void set_line(const LineSettings& settings) {
    settings_ = settings;
    if (DCB state{}; GetCommState(handle_.get(), &state) == 0 && GetFileType(handle_.get()) != FILE_TYPE_CHAR)
      fail(Exit::port, strf("{} is not a serial port", name_), existing_ports());
    // A second stop bit has the same waveform as a mark parity bit.
    if (apply(settings, ONESTOPBIT) ||
        (settings.parity == Parity::mark && apply({settings.baud, settings.data_bits}, TWOSTOPBITS)))
      return;
    fail(Exit::port, strf("the port {} cannot be set to {}", name_, settings), "Try another adapter");
  }

  bool wait_until_sent() {
    // The driver's count leaves out what a USB adapter still holds.
    real_clock().sleep_until(sent_by_);
    COMSTAT status{};
    DWORD errors = 0;
    return keep_trying(write_grace,
                       [&] { return ClearCommError(handle_.get(), &errors, &status) == 0 || status.cbOutQue == 0; });
  }

  std::string name_;
  FileLock lock_;  ///< Windows opens a port for one program only, but Wine and some virtual ports do not.
  std::unique_ptr<void, decltype(&CloseHandle)> handle_;
  LineSettings settings_;
  Instant sent_by_;
};

}  // namespace

std::string existing_ports() {
  Strings ports;
  std::array<wchar_t, 512> target{};
  for (int number = 1; number <= 256; ++number) {
    const std::string name = strf("COM{}", number);
    if (QueryDosDeviceW(widen(name).c_str(), target.data(), target.size()) != 0) ports.push_back(name);
  }
  return "Ports on this machine: " + (ports.empty() ? "none" : join(ports, ", "));
}

void fail_to_open_port(const std::string& name, int error) {
  if (error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND) {
    fail(Exit::port, strf("the port {} does not exist", name),
         "Plug the adapter in, or correct the name. " + existing_ports());
  }
  fail(Exit::port, strf("cannot open the port {}: {}", name, system_message(static_cast<DWORD>(error))),
       existing_ports());
}

void fail_port_busy(const std::string& name, double seconds) {
  fail(Failure::in_use, Exit::port, strf("the port {} is still held by another program after {:g} s", name, seconds),
       "Let it finish, or raise LOCK_WAIT. " + existing_ports());
}

std::unique_ptr<Stream> open_local_port(const PortOptions& options) { return std::make_unique<ComPort>(options); }

std::unique_ptr<Stream> open_pseudo_terminal(const std::string& /*link*/) {
  fail(Exit::usage, "Windows has no pseudo-terminals",
       "Use --listen 127.0.0.1:4001, and give the tools --port tcp://127.0.0.1:4001");
}

}  // namespace shopwire
