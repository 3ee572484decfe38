#pragma once

#include <atomic>
#include <mutex>
#include <thread>

#include "link/datagrams.hpp"
#include "sim/maxima/shop.hpp"
#include "support/sandbox.hpp"

namespace shopwire::test {

/// How the request begins that erases the tickets of section 0.
constexpr const char* erase_frame = "08 80 00 4C 3D FF FF 00";

/// A scale's refusal of a request. Both are in hex.
inline std::string refusal_of(const std::string& request) { return "08 00 01 15" + request.substr(11, 12); }

inline sim::ShopOptions with_plus(int plus) {
  sim::ShopOptions options;
  options.scale.plus = plus;
  return options;
}

/// 127.x.y.host, where x.y is this process's own, so that tests can run side by side.
std::string own_address(int host);

/// A PARGAT.INI for a scale at `scale`. It is patient, so that a busy machine causes no resend.
std::string scale_ini(const Endpoint& scale);

/// Answers datagrams on a free port with whatever a test's handler returns.
class MockScale {
 public:
  using Handler = std::function<Strings(const std::string& request)>;  ///< Both in hex.

  explicit MockScale(Handler handler, int host = 2, std::uint16_t port = 0);
  ~MockScale();

  Endpoint endpoint() const { return socket_->local(); }
  /// The requests since the last call.
  Strings take_requests();
  /// Keeps the handler from running while a test looks at what it changes.
  std::unique_lock<std::mutex> pause() { return std::unique_lock(mutex_); }

 private:
  Handler handler_;
  std::unique_ptr<Datagrams> socket_;
  std::mutex mutex_;
  Strings requests_;
  std::atomic<bool> running_ = true;
  std::thread thread_;
};

/// The simulator's model behind a MockScale, with a hook that can change or drop each reply.
struct HookedShop : Sandbox {
  using Hook = std::function<void(const std::string& request, Strings& replies)>;

  explicit HookedShop(sim::ShopOptions options = {});
  std::string tell(std::string_view instruction);
  /// `before` can drop a request by returning false.
  void set_hooks(std::function<bool(const std::string& request)> new_before, Hook new_after = {});

  Strings ledger;
  sim::ScaleShop shop;
  std::function<bool(const std::string& request)> before;
  Hook after;
  MockScale scale;
};

/// A folder with a running maxima-sim and a PARGAT.INI for it.
struct SimulatedShop : Sandbox {
  explicit SimulatedShop(std::string_view options = {});
  std::string tell(std::string_view instruction) const {
    return ok(strf("maxima-sim --tell {} {}", endpoint.str(), instruction));
  }

  std::unique_ptr<Process> simulator;
  Endpoint endpoint;
};

/// Fixed-width ticket lines in the form of the simulator's ledger.
Strings as_ledger(const Strings& ticket_lines);

std::string plu_line(int section, int plu, std::string_view name, int price);

struct Vector {
  std::string tool;
  Strings arguments;
  std::string ini;
  std::optional<std::string> input;
  std::optional<std::string> output;
  std::vector<std::pair<std::string, std::string>> exchanges;  ///< Request and reply, in upper-case hex.
};

/// The recorded calls of the scale maker's library.
std::vector<Vector> recorded_vectors();

}  // namespace shopwire::test
