// The kernel's own termios2 takes any speed, and <termios.h> cannot be included beside it.
#include <asm/termbits.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "base/error.hpp"
#include "base/format.hpp"
#include "base/stop.hpp"
#include "base/waiting.hpp"
#include "link/port_advice.hpp"
#include "link/stream.hpp"

namespace shopwire {
namespace {

constexpr Duration write_grace = 5s;

/// A terminal's descriptor, which never blocks.
class Terminal {
 public:
  Terminal(std::string name, int descriptor) : name_(std::move(name)), descriptor_(descriptor) {}
  ~Terminal() {
    if (descriptor_ >= 0) ::close(descriptor_);
  }
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;

  int get() const { return descriptor_; }
  const std::string& name() const { return name_; }

  [[noreturn]] void fail_vanished() const {
    fail(Exit::port, strf("the port {} has vanished", name_), "Check the adapter and its cable");
  }

  bool wait(short events, Instant deadline) const {
    for (;;) {
      check_stop();
      const Duration left = std::clamp(deadline - real_clock().now(), Duration{}, stop_check_interval);
      const timespec limit{0, static_cast<long>(left / 1ns)};
      pollfd watched{descriptor_, events, 0};
      if (::ppoll(&watched, 1, &limit, nullptr) > 0) return true;
      if (real_clock().now() >= deadline) return false;
    }
  }

  std::string read(Instant deadline) const {
    while (wait(POLLIN, deadline)) {
      std::array<char, 4096> block;  // NOLINT: filled by read()
      const ssize_t count = ::read(descriptor_, block.data(), block.size());
      if (count > 0) return {block.data(), static_cast<std::size_t>(count)};
      if (count == 0 || (errno != EAGAIN && errno != EINTR)) fail_vanished();
      if (real_clock().now() >= deadline) break;
    }
    return {};
  }

  /// False if the bytes did not all fit by the deadline.
  bool write(std::string_view bytes, Instant deadline) const {
    while (!bytes.empty()) {
      const ssize_t count = ::write(descriptor_, bytes.data(), bytes.size());
      if (count < 0 && errno != EAGAIN && errno != EINTR) fail_vanished();
      if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
      if (count <= 0 && (real_clock().now() >= deadline || !wait(POLLOUT, deadline))) return false;
    }
    return true;
  }

  bool is_pseudo() const {
    struct stat status {};
    return ::fstat(descriptor_, &status) == 0 && major(status.st_rdev) >= 136 && major(status.st_rdev) <= 143;
  }

  /// Sets every flag anew, so that nothing is left of the last program's. Returns what the port made of them.
  termios2 apply(int baud, tcflag_t framing) const {
    constexpr std::array<std::pair<int, tcflag_t>, 11> named{{{110, B110},
                                                              {300, B300},
                                                              {600, B600},
                                                              {1200, B1200},
                                                              {2400, B2400},
                                                              {4800, B4800},
                                                              {9600, B9600},
                                                              {19200, B19200},
                                                              {38400, B38400},
                                                              {57600, B57600},
                                                              {115200, B115200}}};
    const auto speed = std::ranges::find_if(named, [&](const auto& entry) { return entry.first == baud; });
    termios2 mode{};
    // A byte with a wrong parity arrives as 00, which no frame takes for a digit. Mark and space say nothing of the
    // data.
    mode.c_iflag = IGNBRK | ((framing & (PARENB | CMSPAR)) == PARENB ? INPCK : 0);
    mode.c_cflag = CREAD | CLOCAL | framing | (speed == named.end() ? BOTHER : speed->second);
    mode.c_ispeed = mode.c_ospeed = static_cast<speed_t>(baud);
    mode.c_cc[VMIN] = 1;
    if (::ioctl(descriptor_, TCSETS2, &mode) != 0 || ::ioctl(descriptor_, TCGETS2, &mode) != 0)
      fail_to_open_port(name_, errno);
    return mode;
  }

 private:
  std::string name_;
  int descriptor_;
};

tcflag_t parity_flags(Parity parity) {
  constexpr std::array<tcflag_t, 5> flags{0, PARENB | PARODD, PARENB, PARENB | CMSPAR | PARODD, PARENB | CMSPAR};
  return flags.at(static_cast<std::size_t>(parity));
}

int open_and_lock(const PortOptions& options) {
  int descriptor = -1;
  const auto attempt = [&] {
    descriptor = ::open(options.name.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0 && errno != EBUSY) fail_to_open_port(options.name, errno);
    if (descriptor < 0) return false;
    if (::flock(descriptor, LOCK_EX | LOCK_NB) == 0) return true;
    const int error = errno;
    ::close(descriptor);
    if (error != EWOULDBLOCK && error != EINTR) fail_to_open_port(options.name, error);
    return false;
  };
  if (!wait_for_holder("the port " + options.name, options.lock_wait, attempt))
    fail_port_busy(options.name, to_seconds(options.lock_wait));
  return descriptor;
}

class LocalPort : public Stream {
 public:
  explicit LocalPort(const PortOptions& options) : terminal_(options.name, open_and_lock(options)) {
    set_line(options.line);
    // This keeps out programs that take no lock. On a pseudo-terminal it would outlive a killed job.
    if (!terminal_.is_pseudo()) ::ioctl(terminal_.get(), TIOCEXCL);
    int lines = TIOCM_DTR | TIOCM_RTS;
    ::ioctl(terminal_.get(), TIOCMBIS, &lines);  // Not every port has them.
    ::ioctl(terminal_.get(), TCXONC, TCOON);
    if (!options.keep_input) ::ioctl(terminal_.get(), TCFLSH, TCIFLUSH);
  }

  ~LocalPort() override {
    const Uninterruptible last_bytes_must_leave;
    if (!wait_until_sent()) ::ioctl(terminal_.get(), TCFLSH, TCOFLUSH);
    ::ioctl(terminal_.get(), TIOCNXCL);
  }

  void write(std::string_view bytes) override {
    if (!terminal_.write(bytes, real_clock().now() + settings_.wire_time(bytes.size()) + write_grace)) fail_stuck();
  }

  std::string read(Instant deadline) override { return terminal_.read(deadline); }

  void drain() override {
    if (!wait_until_sent()) fail_stuck();
  }

  bool configure(const LineSettings& settings) override {
    drain();
    set_line(settings);
    return true;
  }

 private:
  [[noreturn]] void fail_stuck() const {
    fail(Exit::port, strf("the port {} has stopped sending", terminal_.name()), "Check the adapter and its cable");
  }

  void set_line(const LineSettings& settings) {
    settings_ = settings;
    const tcflag_t size = settings.data_bits == 7 ? CS7 : CS8;
    const tcflag_t wanted = size | parity_flags(settings.parity);
    const termios2 got = terminal_.apply(settings.baud, wanted);
    if (terminal_.is_pseudo()) return;  // It has no parity to set.
    const bool framing_taken = (got.c_cflag & (CSIZE | PARENB | CMSPAR | PARODD)) == wanted;
    // A second stop bit has the same waveform as a mark parity bit.
    const bool by_stop_bit = !framing_taken && settings.parity == Parity::mark &&
                             (terminal_.apply(settings.baud, size | CSTOPB).c_cflag & CSIZE) == size;
    if ((!framing_taken && !by_stop_bit) ||
        std::abs(static_cast<int>(got.c_ospeed) - settings.baud) > settings.baud / 30) {
      fail(Exit::port, strf("the port {} cannot be set to {}", terminal_.name(), settings), "Try another adapter");
    }
  }

  bool wait_until_sent() const {
    int queued = 0;
    const auto empty = [&] { return ::ioctl(terminal_.get(), TIOCOUTQ, &queued) != 0 || queued == 0; };
    if (!empty() && !keep_trying(settings_.wire_time(static_cast<std::size_t>(queued)) + write_grace, empty))
      return false;
    return ::ioctl(terminal_.get(), TCSBRK, 1) == 0 || errno == EINTR;  // This is tcdrain(), for the chip's own buffer.
  }

  Terminal terminal_;
  LineSettings settings_;
};

std::string other_end_of(const Terminal& master) {
  std::array<char, 64> name{};
  if (master.get() < 0 || ::grantpt(master.get()) != 0 || ::unlockpt(master.get()) != 0 ||
      ::ptsname_r(master.get(), name.data(), name.size()) != 0) {
    fail(Exit::port, strf("cannot make a pseudo-terminal: {}", std::strerror(errno)));
  }
  return name.data();
}

class PseudoTerminal : public Stream {
 public:
  explicit PseudoTerminal(const std::string& link)
      : link_(link),
        master_(link, ::posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)),
        other_end_(other_end_of(master_)),
        kept_open_(link, ::open(other_end_.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC)) {
    kept_open_.apply(9600, CS8);
    std::error_code error;
    if (std::filesystem::is_symlink(link_, error)) std::filesystem::remove(link_, error);
    std::filesystem::create_symlink(other_end_, link_, error);
    if (error) fail(Exit::port, strf("cannot make the link {}: {}", link, error.message()));
  }

  ~PseudoTerminal() override {
    std::error_code ignored;
    if (std::filesystem::read_symlink(link_, ignored) == other_end_) std::filesystem::remove(link_, ignored);
  }

  void write(std::string_view bytes) override { master_.write(bytes, {}); }
  std::string read(Instant deadline) override { return master_.read(deadline); }

  std::optional<int> peer_baud() override {
    termios2 mode{};
    if (::ioctl(master_.get(), TCGETS2, &mode) != 0) return {};
    return static_cast<int>(mode.c_ospeed);
  }

 private:
  Path link_;
  Terminal master_;
  std::string other_end_;
  Terminal kept_open_;  ///< Otherwise the master would fail between one driver and the next.
};

}  // namespace

std::unique_ptr<Stream> open_local_port(const PortOptions& options) { return std::make_unique<LocalPort>(options); }

std::unique_ptr<Stream> open_pseudo_terminal(const std::string& link) { return std::make_unique<PseudoTerminal>(link); }

}  // namespace shopwire
