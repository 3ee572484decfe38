#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>

#include "base/error.hpp"
#include "link/trace.hpp"
#include "maxima/network.hpp"

namespace shopwire::maxima {

enum class Resend {
  quickly,  ///< After the time that ResendTimer has learned.
  slowly,   ///< After TIMEOUT: a stray second copy of this request could do harm later.
  never,
};

struct Step {
  Request request;
  /// Gets the answer or the refusal. It may add steps to its conversation, or throw to end it.
  std::function<void(const Reply&)> then{};
  /// Whether an answer's data makes sense; if not, it is asked for again.
  std::function<bool(ByteView)> sound{};
  Resend resend = Resend::quickly;
  /// It is safe to repeat, and may be in flight together with the steps around it that say the same. Their answers
  /// still go to `then` in the order of the steps.
  bool overlaps = false;
  /// If this gives false, the step is dropped, whether or not it has been sent.
  std::function<bool()> wanted{};
  std::optional<Duration> patience{};  ///< In place of REINTENTS x TIMEOUT.
  std::string advice_on_silence{};     ///< For a request that a scale which is on may well leave unanswered.
  /// A refusal counts only if it comes again. For a step whose failure would leave something half done.
  bool doubts_refusal = false;
  std::size_t least_size = 0;  ///< For the message, if that is why the answers are not `sound`.
};

/// Requests for one destination, made one after the other.
struct Conversation {
  Destination to;
  std::deque<Step> steps{};
  /// Called when the steps have run out. The conversation ends if it adds none.
  std::function<void(Conversation&)> refill{};
  std::optional<Error> failure{};
  /// Then `refill` is also called while steps that overlap are still in flight.
  bool refills_ahead = false;
};

/// Keeps up to WINDOW requests in flight per address, for any number of addresses, on one socket and one thread.
class Exchange {
 public:
  Exchange(Network network, Datagrams& link, Clock& clock, Trace& trace);
  ~Exchange();

  /// Runs conversations to their ends; those behind one address take turns. One scale's failure is stored in its
  /// conversation and disturbs no other. Only a failure of the whole job is thrown.
  void run(std::span<Conversation> conversations);

  /// Runs one step and throws its failure. A refusal is returned.
  Reply ask(Destination to, Step step);

  /// As ask(), but a refusal is an Error that names `what`.
  Reply demand(Destination to, Step step, std::string_view what);

  /// Sends the password now if it is due, so that its failure is not mistaken for that of the next request.
  void admit(Destination to);

  /// A refusal marks the end of a file, but a scale that has restarted refuses everything until it has its password
  /// again. Where that is possible, this makes sure that it was an end.
  void confirm_end(Destination to);

  /// The last place outside the tickets that `to` has given in this job. Unless it is busy, it gives that again.
  std::optional<Place> known_place(Destination to);

  /// Drops all that arrives in that time.
  void discard(Duration duration);

  /// From the last copy of the last request that `to` answered, to its answer.
  Duration last_round_trip(Destination to);
  const Network& network() const { return network_; }
  Clock& clock() const { return clock_; }
  /// The text encoding of the scale at `to`, as far as it is known.
  Charset charset(Destination to);
  /// Fails before anything is sent if `to` has no address, or if changing it would take assumed bytes.
  void require_writable(Destination to);

 private:
  class Lane;

  Lane& lane_of(Destination to);
  std::optional<Step> password_step(Destination to);
  void advance(Lane& lane);
  bool start_next_step(Lane& lane);
  void transmit(Lane& lane, const Request& request, int earlier_sends);
  void on_datagram(const Datagram& datagram);
  bool is_from_a_table_address(const Datagram& datagram) const;
  template <typename Work>
  void guarded(Lane& lane, Work work);

  Network network_;
  Datagrams& link_;
  Clock& clock_;
  Trace& trace_;
  std::map<std::uint32_t, std::unique_ptr<Lane>> lanes_;
  std::vector<Destination> admitted_;  ///< Those that have taken the password.
  std::optional<Place> sent_password_;
};

/// As an Error's detail: whether the scale refused the very beginning of something, and so may not have it at all.
enum class Refusal { midway, at_once };

[[noreturn]] void fail_refused(Destination to, std::string_view what, Refusal when = Refusal::midway);

}  // namespace shopwire::maxima
