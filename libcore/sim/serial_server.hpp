#pragma once

#include <deque>

#include "link/line.hpp"
#include "sim/faults.hpp"
#include "sim/replay.hpp"

namespace shopwire::sim {

/// The devices on one serial line.
class SerialDevice {
 public:
  virtual ~SerialDevice() = default;
  /// As a Splitter, for what the host sends.
  virtual std::size_t split(std::string_view bytes) const = 0;
  /// The frames that answer one of the host's.
  virtual Strings answer(std::string_view frame, Instant now) = 0;
  /// Lets time pass, and returns what the devices send unasked.
  virtual Strings tick(Instant /*now*/) { return {}; }
  /// As after a power cut.
  virtual void restart() {}
  /// Traffic that is well formed, and no answer to the host.
  virtual std::string stray_frame() const { return {}; }
};

struct WireOptions {
  std::optional<LineSettings> pace;  ///< Bytes take as long as on such a line.
  std::optional<int> only_baud;      ///< At any other speed the devices hear nothing.
  bool echo = false;
  bool drip = false;    ///< Replies go out a byte at a time.
  Duration deaf{};      ///< For so long after a device has sent, it hears nothing.
  bool strays = false;  ///< A byte FF comes before each reply, and 00 after it.
};

/// Puts devices behind a faulty line.
class SerialServer {
 public:
  /// `plug_in` opens the line, at first and after each unplugging.
  SerialServer(std::function<std::unique_ptr<Stream>()> plug_in, SerialDevice& device, Trace& trace,
               const Faults& faults, const WireOptions& wire);

  /// Returns by `deadline`, or sooner.
  void serve_until(Instant deadline);

 private:
  struct Piece {
    Instant due;
    std::string bytes;
  };

  Duration wire_time(std::size_t bytes) const { return wire_.pace ? wire_.pace->wire_time(bytes) : Duration{}; }
  void on_frame(std::string frame, Instant now);
  void post(const Strings& frames, Instant start);
  void enqueue(std::string_view bytes, Instant start);
  void damage(std::string& frame);

  std::function<std::unique_ptr<Stream>()> plug_in_;
  std::unique_ptr<Stream> stream_;
  SerialDevice& device_;
  Trace& trace_;
  Faults faults_;
  WireOptions wire_;
  Dice dice_;
  std::string inbox_;
  std::deque<Piece> outbox_;
  Instant last_heard_;
  Instant line_free_;
  Instant deaf_until_;
};

/// Plays a trace as a device. A trace without requests, from a device that sends unasked, is played over and over.
class ReplayDevice : public SerialDevice {
 public:
  explicit ReplayDevice(Replay& replay);
  std::size_t split(std::string_view bytes) const override;
  Strings answer(std::string_view frame, Instant now) override;
  Strings tick(Instant now) override;
  bool streams() const { return !stream_.empty(); }

 private:
  Replay& replay_;
  std::vector<Bytes> stream_;
  std::size_t streamed_ = 0;
  Instant next_;
};

}  // namespace shopwire::sim
