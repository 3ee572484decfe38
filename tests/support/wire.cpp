#include "support/wire.hpp"

#include <utility>

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

namespace shopwire::test {
namespace {

class ModelStream : public Stream {
 public:
  ModelStream(sim::SerialDevice& device, ModelLine& owner) : device_(device), owner_(owner) {}

  void write(std::string_view bytes) override {
    std::string frame(bytes);
    owner_.sent.push_back(frame);
    if (owner_.hook) owner_.hook(Direction::sent, frame);
    for (std::string_view rest = frame; !rest.empty();) {
      const std::size_t length = device_.split(rest);
      const std::string_view piece = rest.substr(0, length == 0 ? rest.size() : length);
      deliver(device_.answer(piece, owner_.clock.now()));
      rest.remove_prefix(piece.size());
    }
  }

  std::string read(Instant deadline) override {
    if (inbox_.empty()) deliver(device_.tick(owner_.clock.now()));
    if (inbox_.empty()) owner_.clock.sleep_until(deadline);
    return std::exchange(inbox_, {});
  }

 private:
  void deliver(const Strings& frames) {
    for (std::string frame : frames) {
      if (owner_.hook) owner_.hook(Direction::received, frame);
      inbox_ += frame;
    }
  }

  sim::SerialDevice& device_;
  ModelLine& owner_;
  std::string inbox_;
};

}  // namespace

std::string Wire::take(std::size_t count) {
  const Instant deadline = real_clock().now() + 20s;
  while (heard.size() < count && real_clock().now() < deadline) heard += device->read(deadline);
  std::string taken = heard.substr(0, count);
  heard.erase(0, count);
  return taken;
}

void Wire::say_and_wait(std::string_view bytes) const {
  say(bytes);
  pollfd watcher{open(path("line").c_str(), O_RDONLY | O_NOCTTY | O_NONBLOCK | O_CLOEXEC), POLLIN, 0};
  wait_until([&] { return poll(&watcher, 1, 0) == 0; });
  close(watcher.fd);
}

SimulatedLine::SimulatedLine(std::string_view family, std::string_view options) { plug_in(family, options); }

void SimulatedLine::plug_in(std::string_view family, std::string_view options) {
  simulator = start(strf("{}-sim --pty line {}", family, options));
  simulator->wait_for("ready\n");
  if (!exists("PARGAT.INI")) write("PARGAT.INI", strf("[{}]\nPORT=line\n", family));
}

HookedLine::HookedLine(std::string_view family, std::unique_ptr<sim::SerialDevice> device, Hook hook)
    : device_(std::move(device)),
      stream_(open_pseudo_terminal(show(path("line")))),
      hook_(std::move(hook)),
      thread_([this] { serve(); }) {
  write("PARGAT.INI", strf("[{}]\nPORT=line\n", family));
}

HookedLine::~HookedLine() {
  running_ = false;
  thread_.join();
}

void HookedLine::set_hook(Hook hook) {
  const std::lock_guard lock(mutex_);
  hook_ = std::move(hook);
}

void HookedLine::serve() {
  for (std::string inbox; running_;) {
    inbox += stream_->read(real_clock().now() + 20ms);
    const std::lock_guard lock(mutex_);
    while (const std::size_t length = inbox.empty() ? 0 : device_->split(inbox)) {
      const std::string request = inbox.substr(0, length);
      inbox.erase(0, length);
      const auto model = [&] { return device_->answer(request, real_clock().now()); };
      stream_->write(join(hook_ ? hook_(request, model) : model(), ""));
    }
  }
}

ModelLine::ModelLine(sim::SerialDevice& device)
    : line(std::make_unique<ModelStream>(device, *this), {}, clock, trace) {}

}  // namespace shopwire::test
