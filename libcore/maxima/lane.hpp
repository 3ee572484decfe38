#pragma once

#include <set>

#include "maxima/exchange.hpp"
#include "maxima/resend_timer.hpp"
#include "maxima/window.hpp"

namespace shopwire::maxima {

inline bool changes_scale(Command command) { return command != Command::read && command != Command::password; }

/// The requests in flight to one address: when each is sent, sent again or given up, and which reply is its answer.
class Exchange::Lane {
 public:
  Lane(Exchange& exchange, Endpoint address)
      : endpoint(address), dialect(exchange.network_.dialect), exchange_(exchange), window_(exchange.network_.window) {}

  Destination to() const { return waiting.front()->to; }
  bool is_idle() const { return flights_.empty(); }
  /// Whether another step could be started, and whether that one can.
  bool has_room() const;
  bool has_room_for(const Step& step) const;
  void start(Step step);
  /// Hands the oldest step's answer over, if it has one or is no longer wanted. Returns whether it did.
  bool finish_oldest();
  /// Sends what is due. It fails once the oldest request has had its time.
  void act();
  /// When act() must be called again; nothing if the lane is idle.
  std::optional<Instant> due() const;
  /// Returns whether the reply was to one of this lane's requests.
  bool take(const Reply& reply);
  void hear_noise();
  /// Forgets the requests in flight, but not that their replies may still come.
  void abandon();

  Endpoint endpoint;
  std::optional<Dialect> dialect;
  Duration round_trip{};
  std::map<std::uint8_t, Place> known_places;  ///< By Destination::byte().
  std::deque<Conversation*> waiting;           ///< The first is the one being served.

 private:
  struct Flight {
    Step step;
    Destination to;
    Instant due;  ///< When to send it again, or to accept the suspect reply.
    std::optional<Reply> answer{};
    std::optional<Reply> suspect{};  ///< Taken as the answer unless a better one comes soon.
    bool to_send = true;
    bool was_doubted = false;  ///< A suspect has come, and the request was sent again to check it.
    bool heard_noise = false;
    int sends = 0;
    int replies = 0;
    int garbled = 0;
    std::set<std::size_t> garbled_sizes{};
    Instant first_sent{};
    Instant last_sent{};
    Instant deadline{};
  };

  /// An earlier request, whose answer may still come a second time.
  struct Past {
    Destination to;
    Request request;
    bool resent;
    Instant quiet_at;
    std::optional<std::uint8_t> terminal;  ///< The scale that answered.
    int owed;                              ///< How many of its copies have had no reply.
    Instant expires;
    Duration latency;  ///< From its first copy to its answer.
  };

  Instant now() const { return exchange_.clock_.now(); }
  const Network& network() const { return exchange_.network_; }
  Flight* oldest_open();
  void send(Flight& flight);
  void restart_timer(Flight& flight, Instant from);
  void on_time(Flight& flight);
  [[noreturn]] void give_up(const Flight& flight) const;
  bool take_as_late(const Reply& reply, bool only_of_others);
  Duration patience_for(const Flight& flight) const { return flight.step.patience.value_or(network().patience()); }
  bool is_anothers(const Reply& reply, const Flight& flight) const;
  bool may_be_anothers(const Reply& reply, const Flight& flight) const;
  void doubt(Flight& flight, const Reply& reply);
  void accept(Flight& flight, const Reply& reply);
  void remember(const Flight& flight);
  void on_progress();

  Exchange& exchange_;
  ResendTimer timer_;
  Window window_;
  std::deque<Flight> flights_;
  std::deque<Past> past_;
  std::map<std::uint8_t, std::uint8_t> terminals_;  ///< By Destination::byte(): the scale that last answered for it.
};

}  // namespace shopwire::maxima
