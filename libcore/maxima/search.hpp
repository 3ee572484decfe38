#pragma once

#include <set>

#include "maxima/exchange.hpp"

// Reads that go out in quick succession, without waiting for each answer. None of them changes a scale.

namespace shopwire::maxima {

class Search {
 public:
  /// `wait` is how long a scale may take to answer.
  Search(const Network& network, Datagrams& link, Clock& clock, Trace& trace, Duration wait)
      : network_(network), link_(link), clock_(clock), trace_(trace), wait_(wait) {}

  /// The sections that answer or refuse at that address, in either dialect.
  std::vector<Destination> sections_at(Endpoint address);
  /// Sends so many reads at once, and returns how many are answered.
  int answers_to_burst(Destination to, Dialect dialect, int count);

 private:
  /// The registers of the PLUs that the replies name, and whether any named none.
  struct Heard {
    std::set<int> named;
    bool any_nameless = false;
  };

  void find_among(Endpoint address, Dialect dialect, int first, int last, std::set<int>& found);
  void send(Endpoint address, Dialect dialect, Destination to, const Request& request);
  void listen(Endpoint address, Duration time, Heard& heard, std::size_t enough = SIZE_MAX);

  const Network& network_;
  Datagrams& link_;
  Clock& clock_;
  Trace& trace_;
  Duration wait_;
};

}  // namespace shopwire::maxima
