#include "cli/indicator/settings.hpp"

namespace shopwire::cli {

using indicator::Mode;

constexpr const char* journal_name = "indicator";

Options indicator_options() {
  return Options{{"mode", "NAME",
                  "what the indicator is set to: request (the default), continuous, automatic (also for its manual "
                  "mode) or network"},
                 {"address", "N", "the scale, 1 to 32; it implies network mode"}} +
         port_options();
}

Mode read_indicator_mode(const Setting& setting, Mode otherwise) {
  if (lower(setting.text()) == "manual") return Mode::automatic;
  return setting.choice({"request", "continuous", "automatic", "network"}, otherwise);
}

IndicatorJob read_indicator_job(const Context& context) {
  constexpr std::string_view section = "indicator";
  const Setting address = setting(context, "address", section, "ADDRESS");
  IndicatorJob job{read_port(context, section, {}),
                   {},
                   require_int_list(address.source, address.text("1"), 1, indicator::last_address)};
  indicator::Settings& settings = job.settings;
  settings.mode =
      read_indicator_mode(context.has("address") ? context.option("mode") : setting(context, "mode", section, "MODE"),
                          address ? Mode::network : Mode::request);
  if (settings.mode != Mode::network && context.has("address"))
    fail(Exit::usage, "--address goes with network mode only");
  if (settings.mode != Mode::network) job.addresses = {1};
  settings.timeout = setting(context, "timeout", section, "TIMEOUT")
                         .seconds(0.001, settings.mode == Mode::automatic ? 60s : settings.timeout);
  settings.retries = context.ini().get(section, "RETRIES").integer(0, 100, settings.retries);
  settings.send_cr = context.ini().get(section, "SEND_CR").flag();
  return job;
}

Layout with_time(const Layout& layout) {
  Layout timed{{.name = "time", .width = 23, .kind = Kind::text, .help = "local, as 2026-12-20T10:30:00.250"}};
  timed.insert(timed.end(), layout.begin(), layout.end());
  return timed;
}

Row with_time(const Row& row) {
  Row timed{precise_time_now()};
  timed.insert(timed.end(), row.begin(), row.end());
  return timed;
}

RecordLog::RecordLog(Context& context, const std::string& file, Layout layout, const std::optional<PortOptions>& port)
    : context_(context),
      layout_(std::move(layout)),
      style_(context.style(file)),
      limit_(context.option("count").integer(1, 2'000'000'000)) {
  if (file == "-") return;
  // Nothing is erased on the word of this journal, so a logger does without a state folder that is not its own.
  const Path state = context.state_folder();
  const bool has_state = port && can_write_in(path_exists(state) ? state : folder_of(state));
  journal_ = open_journal(context, file, style_.framing(layout_),
                          has_state ? open_line_journal(context, journal_name, *port) : nullptr,
                          port && !limit_ ? OnOutage::wait : OnOutage::fail);
  catch_up();
  journal_->unless_outage([&] { journal_->create_output(); });
}

void RecordLog::catch_up() {
  if (journal_) journal_->unless_outage([&] { journal_->require_writable(journal_name); });
}

void RecordLog::finish() {
  if (journal_) end_collecting(context_, *journal_);
}

void RecordLog::add(const Row& row) {
  const bool first = count_++ == 0;
  if (!journal_) return print((first ? style_.header(layout_) : "") + style_.record(layout_, row));
  journal_->unless_outage([&] { journal_->keep(journal_name, style_.record(layout_, row)); });
  if (context_.displays()) Context::display(context_.style("-").record(layout_, row));
}

}  // namespace shopwire::cli
