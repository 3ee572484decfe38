#include "base/format.hpp"
#include "doctor/scale_contact.hpp"
#include "doctor/scale_questions.hpp"
#include "maxima/search.hpp"
#include "maxima/settings.hpp"

namespace shopwire::doctor {
namespace {

using namespace maxima;

void examine_clock(ScaleQuestions& scale, Checkup& checkup) {
  constexpr Duration tolerance = 2min;
  const RecordType type = record_type("rel");
  const auto is_right = [&](ByteView data) {
    return type.is_valid(data) && clock_time(data).valid() &&
           std::chrono::abs(clock_time(data).epoch() - DateTime::now().epoch()) <= tolerance;
  };
  const Response time = scale.ask_patiently(Place::of(type.file, 0), is_right);
  if (!time.is_given() || !type.is_complete(time.data)) return checkup.unknown("clock", "it does not give its time");
  check_clock(checkup, clock_time(time.data), tolerance, strf("wmrelw {} --now", scale.to()));
}

void examine_queue(Search& search, const Contact& contact, int window, Checkup& checkup) {
  constexpr int burst = 8;
  const auto try_it = [&] { return search.answers_to_burst(contact.to, contact.network.dialect.value(), burst); };
  int answered = try_it();
  if (answered < burst) answered = std::max(answered, try_it());
  const std::string text = strf("it answers {} of {} requests that are sent together, as WINDOW does", answered, burst);
  if (answered == 0) return checkup.unknown("queue", text + "; keep WINDOW at 1");
  if (answered == 1)
    return checkup.compare("queue", text + ", so it has no queue", {Need::of(keys().window, 1, window)});
  checkup.right("queue", text);
}

void report_refusals(const ScaleQuestions& scale, Checkup& checkup) {
  Strings habits;
  if (scale.has_bare_refusals) habits.emplace_back("its refusals do not say what they refuse");
  if (scale.stray_refusals > 0)
    habits.push_back(strf("it refused {} and gave them at the next try",
                          counted(static_cast<std::size_t>(scale.stray_refusals), "read")));
  if (scale.lost > 0) habits.push_back(strf("it missed {}", counted(static_cast<std::size_t>(scale.lost), "read")));
  checkup.right("refusals", habits.empty() ? "it answered each request at the first try"
                                           : join(habits, "; ") + ". The jobs allow for that");
}

void examine_scale(const Config& config, const Network& settings, Destination to, const ScaleAccess& shared, int sent,
                   Checkup& checkup) {
  const auto open = [&](const Network& way) { return std::make_unique<CountingLink>(shared.open(way), checkup, sent); };
  const ScaleAccess access{open, shared.clock, shared.trace};
  const Contact contact = find_scale(settings, to, access);
  checkup.note_answer();
  report_contact(contact, settings, to, config, checkup);
  if (!contact.gives) return;

  Network network = contact.network;
  network.timeout = std::min<Duration>(settings.timeout, 200ms + 4 * contact.round_trip);
  const auto link = open(network);
  Exchange exchange(network, *link, access.clock, access.trace);
  ScaleQuestions scale(exchange, contact.to, *contact.gives, std::min<Duration>(settings.timeout, 1s + network.timeout),
                       sent);
  examine_clock(scale, checkup);
  // Another scale of a section has its master's articles, and leaves the tickets to it.
  if (to.type == Destination::Type::terminal) {
    return checkup.unknown(
        "lists", "it is no master, so its section, articles and tickets were not checked. Those of its master count");
  }
  // The search for another port or section must not use up the requests for the tickets.
  if (contact.to != to || network.port != settings.port) sent = 0;
  Search search(network, *link, access.clock, access.trace, network.timeout);
  examine_queue(search, contact, settings.window, checkup);
  const int decimals = config.get(keys().decimals);
  examine_lists(scale, settings, decimals, checkup);
  examine_sales(scale, settings, decimals, checkup);
  report_refusals(scale, checkup);
  checkup.unknown("clearing",
                  "reading cannot show whether blocking stops the vendors, what an erase and a grand total "
                  "clear, or what moves the counter. Watch the first close, which checks each step");
}

}  // namespace

void examine_scales(const Config& config, const Network& network, const ScaleAccess& access, Checkup& checkup) {
  std::vector<Destination> scales = network.listed_scales();
  int sent = 0;
  if (scales.empty() && is_group(network.endpoint_of({}).address)) {
    // If the port cannot be opened, the first scale's check says so.
    failure_of(
        [&] {
          CountingLink link(access.open(network), checkup, sent);
          scales = Search(network, link, access.clock, access.trace, brief_wait(network))
                       .sections_at(network.endpoint_of({}));
        },
        {Exit::port});
  }
  if (scales.empty()) scales.emplace_back();
  for (const Destination to : scales) {
    checkup.begin("scale", strf("{} at {}", to, network.endpoint_of(to)));
    checkup.guarded([&] { examine_scale(config, network, to, access, sent, checkup); });
    sent = 0;
  }
  for (const Route& route : network.second_masters()) {
    checkup.begin("scale", strf("S {} at {}", route.section, Endpoint{route.address, network.port}));
    checkup.wrong("section", strf("[table] has an earlier master for section {}, so no job reaches this one. {}",
                                  route.section, one_master_each));
  }
}

}  // namespace shopwire::doctor
