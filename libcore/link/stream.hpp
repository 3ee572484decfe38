#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/files.hpp"
#include "link/endpoint.hpp"

namespace shopwire {

enum class Parity { none, odd, even, mark, space };

struct LineSettings {
  int baud = 9600;
  int data_bits = 8;
  Parity parity = Parity::none;

  /// How long so many bytes take on the wire.
  Duration wire_time(std::size_t bytes) const {
    const int bits = 2 + data_bits + (parity == Parity::none ? 0 : 1);
    return Duration(1s) * bits * static_cast<std::int64_t>(bytes) / baud;
  }

  /// As in "9600 8N1".
  using Printable = void;
  std::string str() const {
    return std::to_string(baud) + ' ' + std::to_string(data_bits) + "NOEMS"[static_cast<int>(parity)] + '1';
  }
  bool operator==(const LineSettings&) const = default;
};

/// The speeds that a search tries, the likeliest first.
inline constexpr std::array usual_speeds{9600, 19200, 38400, 4800, 2400, 1200};

/// Each of the usual speeds with the character sizes and parities of `forms`.
std::vector<LineSettings> at_usual_speeds(std::span<const LineSettings> forms);

/// The forms of a character that a device may be set to, where its manual does not say.
inline constexpr auto usual_forms = std::to_array<LineSettings>(
    {{0, 8, Parity::none}, {0, 8, Parity::even}, {0, 8, Parity::odd}, {0, 7, Parity::even}, {0, 7, Parity::odd}});

/// The bytes of a serial line, wherever its port is. A port that vanishes is Exit::port.
class Stream {
 public:
  virtual ~Stream() = default;
  virtual void write(std::string_view bytes) = 0;
  /// Whatever has arrived, waiting until `deadline` for the first byte. Empty if there was none.
  virtual std::string read(Instant deadline) = 0;
  /// Returns when all that was written has left. Closing does this too, but cannot report a failure.
  virtual void drain() {}
  /// False if this kind of port has no say in the line's settings.
  virtual bool configure(const LineSettings& /*settings*/) { return false; }
  /// For a simulator: the speed that the driver has set, where that can be seen.
  virtual std::optional<int> peer_baud() { return {}; }
};

struct PortOptions {
  std::string name;  ///< /dev/ttyUSB0, COM12, tcp://host:port or rfc2217://host:port.
  LineSettings line;
  Duration lock_wait = usual_lock_wait;
  std::optional<Duration> settle{};  ///< How long stale bytes may take to arrive after opening.

  bool keep_input = false;      ///< For a device whose every byte matters, however old.
  Duration link_timeout = 30s;  ///< How long a device server may be dead before we notice.

  bool remote() const { return name.find("://") != std::string::npos; }
};

/// Waits for the port's lock, and only then applies the settings.
std::unique_ptr<Stream> open_local_port(const PortOptions& options);
std::unique_ptr<Stream> open_remote_port(const PortOptions& options);

/// ADDRESS:PORT, which is the same for all names of a device server. A name that cannot be looked up stays as it is.
std::string server_identity(const std::string& name);

// A simulator's end of a line. What it writes while nobody reads is lost, as on a wire.

/// Makes a pseudo-terminal, and a link to it at `link`.
std::unique_ptr<Stream> open_pseudo_terminal(const std::string& link);
/// Serves one TCP client at a time. A port of 0 in `endpoint` is replaced by the one that was picked.
std::unique_ptr<Stream> listen_for_client(Endpoint& endpoint);

}  // namespace shopwire
