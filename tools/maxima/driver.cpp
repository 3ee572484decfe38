#include "maxima/driver.hpp"

#include "common/collecting.hpp"
#include "maxima/old_ticket_notes.hpp"
#include "maxima/settings.hpp"
#include "maxima/ticket_state.hpp"
#include "prices/sync_state.hpp"

namespace shopwire::app {

using namespace maxima;

Activity& scale_activity(Job& job, const Network& network, Destination to) {
  return job.activity("scale", network.endpoint_of(to).str());
}

void note_unsent_prices(Job& job, const Network& network, Destination to, bool unsent) {
  Activity& activity = scale_activity(job, network, to);
  activity.set_pending(network.section_of(to).byte(), "prices", unsent ? "prices are not sent" : "");
  if (unsent) activity.save();  // The job may be killed.
}

Network scale_network(Job& job) {
  Network network = read_network(job.config, job.console, job.options.timeout);
  network.allow_assumed = job.options.allow_assumed;
  network.on_answer = [&job, routes = network, known = std::map<int, std::pair<Activity*, int>>()](
                          Destination to, const Reply& reply) mutable {
    auto& [activity, device] = known[to.byte()];
    if (activity == nullptr) {
      activity = &scale_activity(job, routes, to);
      device = routes.section_of(to).byte();
    }
    if (!reply.data.empty() && reply.place->file == ticket_file) activity->gave_record(device);
    activity->answered(device);
  };
  return network;
}

std::vector<Destination> one_or_all_scales(const Job& job, const Network& network) {
  const bool all = lower(job.argument(0, "")) == "all";
  job.expect_arguments(all ? 2 : 3, all ? 2 : 3);
  if (!all) return {Destination::require(job.arguments[0], job.arguments[1])};
  if (network.sections().empty())
    job.config.fail_unset("a section's master in [table]", "'all' means those sections; name one as S 0 instead");
  return network.sections();
}

std::unique_ptr<Journal> open_ticket_journal(Job& job, const Network& network, Destination from,
                                             const std::string& file, const OutputStyle& style) {
  const Path state = job.config.state_folder();
  const Framing framing = style.framing(ticket_layout());
  const LineName scale{std::string(TicketDevice::family), TicketDevice::of(network, from).place()};
  auto journal =
      open_journal(job, file, framing, std::make_shared<LineJournal>(state, scale, network.lock_wait, job.console));
  prepare_collection(*journal, network, from);
  mark_from_old_notes(state, journal->output(), framing.header.size());
  return journal;
}

void note_plu_change(const Job& job, const Network& network, Destination to) {
  SyncFile(job.config.state_folder(), network, to).note_outside_change();
}

void declare_verify(Options& options, bool& field) {
  options.flag("verify", field, "read back what was written; a difference is code 7");
}

void declare_force_for_tickets(Options& options, bool& field) {
  options.flag("force", field, "save and erase even what makes no sense, and keep its bytes in a .hex file");
}

void declare_last_plu(Options& options, std::optional<int>& field) {
  options.value("last-plu", "N", field, WholeNumber{0, last_register},
                "look no further than this PLU (default: LAST_PLU, or to the scale's last)");
}

std::string default_file(std::string_view tool) { return upper(tool.substr(2)) + ".ASC"; }

bool DriverArguments::file_alone() const {
  return words_.size() == 1 && (words_[0].size() > 1 || words_[0] == "-") && !parse_integer(words_[0]);
}

bool DriverArguments::number_follows() const {
  if (empty()) return false;
  // Only the last argument can be a file, so a mistyped number before it is not taken for one.
  return next_ + 1 < words_.size() || parse_integer(words_[next_]).has_value();
}

void DriverArguments::require(std::size_t count) const {
  if (words_.size() - next_ < count)
    fail(Exit::usage, "an argument is missing, and a driver that erases has no defaults", "See --help");
}

Destination DriverArguments::destination() {
  if (empty() || file_alone()) return {};
  const std::string& letter = words_[next_++];
  return Destination::require(letter, number_follows() ? words_[next_++] : "0");
}

int DriverArguments::number(std::string_view what, int max, int otherwise) {
  return number_follows() ? require_int(what, words_[next_++], 0, max) : otherwise;
}

Range DriverArguments::range(const RecordType& type) {
  if (!type.has_key()) return {};
  Column column = type.key;
  column.max = -1;
  const auto most = static_cast<int>(std::min<std::int64_t>(column.largest(), last_register));
  const int first = number(strf("the first {}", column.name), last_register, type.defaults.first);
  const int last = number(strf("the last {}", column.name), last_register, type.defaults.last);
  if (first > std::min(last, most)) {
    fail(Exit::usage, strf("the first {} is {}, which is above {}", column.name, first,
                           last < most ? strf("the last, {}", last) : std::to_string(most)));
  }
  return {first, std::min(last, most)};
}

void DriverArguments::finish() const {
  if (!empty()) fail(Exit::usage, strf("the argument {} is not expected there", quote(words_[next_])), "See --help");
}

RecordHelp::RecordHelp(const RecordType& type, std::string_view tool)
    : usage(type.has_key() ? "[S|T] [NUMBER] [FIRST] [LAST] [FILE]" : "[S|T] [NUMBER] [FILE]"),
      defaults_and_columns(
          strf("Arguments that are left out are taken from: S 0 {}{}\n\nColumns, with one space between them:\n{}",
               type.has_key() ? strf("{} {} ", type.defaults.first, type.defaults.last) : "", default_file(tool),
               describe(type.layout()))),
      example(strf("{} S 0 {}{}", tool, type.has_key() ? strf("0 {} ", type.defaults.last) : "", default_file(tool))) {}

}  // namespace shopwire::app
