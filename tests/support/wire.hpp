#pragma once

#include <atomic>
#include <mutex>
#include <thread>
#include <utility>

#include "link/line.hpp"
#include "sim/serial_server.hpp"
#include "support/sandbox.hpp"

namespace shopwire::test {

/// A folder with a pseudo-terminal named "line", whose other end the test plays by hand.
struct Wire : Sandbox {
  Wire() : device(open_pseudo_terminal(show(path("line")))) {}

  /// Waits for as many bytes as `hex_text` has, and checks them.
  void expect(std::string_view hex_text) { CHECK(hex_of(take(hex(hex_text).size())) == to_hex(hex(hex_text))); }
  std::string take(std::size_t count);
  /// What has arrived and was not taken.
  std::string rest() { return std::exchange(heard, {}) + device->read({}); }
  void say(std::string_view bytes) const { device->write(bytes); }
  /// Says `bytes`, and waits until the tool has read them all.
  void say_and_wait(std::string_view bytes) const;

  std::unique_ptr<Stream> device;
  std::string heard;
};

/// A folder with a running simulator on the pseudo-terminal "line", and a PARGAT.INI that names it.
struct SimulatedLine : Sandbox {
  /// `family` is both the simulator's prefix and the section. More keys of that section can be appended.
  explicit SimulatedLine(std::string_view family, std::string_view options = {});
  /// Without the simulator, for a test that prepares files first.
  SimulatedLine() = default;
  void plug_in(std::string_view family, std::string_view options);

  std::unique_ptr<Process> simulator;
};

/// A simulator's model on the pseudo-terminal "line", with a hook that can change or drop the frames of each answer.
class HookedLine : public Sandbox {
 public:
  /// Returns the frames to send back. It may pass the request on to the model.
  using Hook = std::function<Strings(const std::string& request, const std::function<Strings()>& model)>;

  /// `family` is the section of PARGAT.INI that names the line.
  HookedLine(std::string_view family, std::unique_ptr<sim::SerialDevice> device, Hook hook = {});
  ~HookedLine();
  void set_hook(Hook hook);

 private:
  void serve();

  std::unique_ptr<sim::SerialDevice> device_;
  std::unique_ptr<Stream> stream_;
  Hook hook_;
  std::mutex mutex_;
  std::atomic<bool> running_ = true;
  std::thread thread_;
};

/// A Line to a simulator's model on a fake clock, with a hook that can change or drop any frame.
class ModelLine {
 public:
  using Hook = std::function<void(Direction direction, std::string& frame)>;

  explicit ModelLine(sim::SerialDevice& device);

  FakeClock clock;
  Trace trace;
  Hook hook;
  Strings sent;
  Line line;
};

}  // namespace shopwire::test
