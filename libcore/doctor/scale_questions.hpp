#pragma once

#include "doctor/checkup.hpp"
#include "maxima/exchange.hpp"

namespace shopwire::doctor {

/// Counts what is sent.
class CountingLink : public Datagrams {
 public:
  CountingLink(std::unique_ptr<Datagrams> link, Checkup& checkup, int& sent)
      : link_(std::move(link)), checkup_(checkup), sent_(sent) {}

  void send(const Endpoint& to, ByteView bytes) override {
    ++sent_;
    checkup_.count_request();
    link_->send(to, bytes);
  }
  std::optional<Datagram> receive(Instant deadline) override { return link_->receive(deadline); }
  std::string last_send_error() const override { return link_->last_send_error(); }

 private:
  std::unique_ptr<Datagrams> link_;
  Checkup& checkup_;
  int& sent_;
};

struct Response {
  enum class Kind { given, refused, silent };
  Kind kind = Kind::silent;
  Bytes data{};

  bool is_given() const { return kind == Kind::given; }
};

/// Reads single places of one scale. Unlike a job, it expects many of them to be missing, so it waits only briefly for
/// each, and believes nothing odd until it has seen it twice.
class ScaleQuestions {
 public:
  using Sound = std::function<bool(ByteView)>;

  /// `exchange` has the brief time-out. `known` is a place that the scale gives. `sent` counts the datagrams.
  ScaleQuestions(maxima::Exchange& exchange, maxima::Destination to, maxima::Place known, Duration long_wait,
                 const int& sent)
      : exchange_(exchange), to_(to), known_(known), long_wait_(long_wait), sent_(sent) {}

  /// It fails only if the scale no longer gives anything.
  Response ask(maxima::Place place, const Sound& sound = {});
  /// For an answer that a verdict rests on: silence is waited out once more, at length.
  Response ask_patiently(maxima::Place place, const Sound& sound = {});
  /// The highest number up to `most` whose place is given and `sound`, in a list where `given` is.
  int find_last(const std::function<maxima::Place(int)>& place_of, int given, int most, const Sound& sound = {});

  /// How many more requests the doctor may send to this scale.
  int requests_left() const;
  maxima::Destination to() const { return to_; }
  const maxima::Network& network() const { return exchange_.network(); }
  Charset charset() const { return exchange_.charset(to_); }

  int stray_refusals = 0;  ///< Reads that were refused, and given when asked again.
  int lost = 0;            ///< The same for silence.
  bool has_bare_refusals = false;

 private:
  Response ask_once(maxima::Place place, std::optional<Duration> patience = {});
  void require_ready();

  maxima::Exchange& exchange_;
  maxima::Destination to_;
  maxima::Place known_;
  Duration long_wait_;
  const int& sent_;
};

/// What is stored: the texts, the PLUs, the ingredients and the other lists. `settings` are those of PARGAT.INI.
void examine_lists(ScaleQuestions& scale, const maxima::Network& settings, int decimals, Checkup& checkup);
/// The tickets and the totals. It uses the requests that are left.
void examine_sales(ScaleQuestions& scale, const maxima::Network& settings, int decimals, Checkup& checkup);

}  // namespace shopwire::doctor
