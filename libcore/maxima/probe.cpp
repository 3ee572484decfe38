#include "maxima/probe.hpp"

#include "maxima/tickets.hpp"

namespace shopwire::maxima {

std::vector<ProbeResult> probe(Exchange& exchange, std::span<const Destination> destinations) {
  const RecordType clock = record_type("rel");
  std::vector<ProbeResult> results;
  for (const Destination to : destinations) results.push_back({to});
  std::vector<Conversation> conversations;
  std::vector<bool> answered(results.size());
  for (std::size_t i = 0; i < results.size(); ++i) {
    ProbeResult& result = results[i];
    Step version = version_step();
    version.then = [&, i](const Reply& reply) {
      answered[i] = true;
      result.dialect = reply.dialect;
      result.terminal = reply.terminal;
      if (!reply.refused()) result.version = version_in(reply.data);
    };
    // The second request is the one that is timed: the first may have had to find the dialect.
    const auto timed = [&](const Reply& reply) {
      result.round_trip = exchange.last_round_trip(result.to);
      result.refuses = reply.refused();
      if (!reply.refused() && clock_time(reply.data).valid())
        result.drift = clock_time(reply.data).epoch() - DateTime::now().epoch();
    };
    const Step time{
        {Command::read, Place::of(clock.file, 0)}, timed, [&](ByteView data) { return clock.is_complete(data); }};
    conversations.push_back({result.to, {version, time}});
  }
  exchange.run(conversations);
  for (std::size_t i = 0; i < results.size(); ++i) {
    if (!answered[i]) results[i].failure = conversations[i].failure;
  }
  return results;
}

}  // namespace shopwire::maxima
