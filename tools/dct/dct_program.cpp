#include "dct/dct_program.hpp"

#include <utility>

namespace shopwire::app {

using namespace dct;

void DctProgram::declare_address(Options& options) {
  options.value("address", "LIST", address_, Text{}, "the terminal, a-y or 0-6, or a list such as a-d,0");
}

void DctProgram::declare_save(Options& options) {
  options.value("save", "FILE", save_, Text{},
                "where transactions are saved before a terminal is wiped (default FILE in [dct], or DCT.ASC)");
}

void DctProgram::declare_sequence(Options& options) {
  options.flag("sequence", sequence_, "transactions end with a sequence number");
}

Settings DctProgram::settings(const Job& job) { return read_settings(job.config, job.options.timeout); }

Settings DctProgram::line_settings(Job& job) const {
  Settings result = settings(job);
  result.on_answer = [&job, line = port(job)](char address) { job.activity("dct", line).answered(address); };
  result.on_status = [&job, line = port(job)](char address, const Status& status) {
    job.activity("dct", line).set_pending(address, "service", service_words(status));
  };
  return result;
}

std::string DctProgram::addresses(const std::optional<std::string>& configured) const {
  if (address_) return require_addresses("--address", *address_);
  if (configured && configured->size() > 1)
    fail(Exit::usage, "there are several terminals, so --address must say which");
  return configured.value_or(keys().terminals.default_text());
}

LoadPlan DctProgram::load_plan(Job& job, const Path& folder) {
  return read_load_plan(folder, job.files().charset(), may_load_routine(job), job.console);
}

CollectOptions DctProgram::collect_options(Job& job, const std::string& file, const JudgeChoice& judge) const {
  const Config& config = job.line_config();
  CollectOptions options{read_transaction_shape(config, sequence_), job.files().style(file),
                         read_judge(config, job.console, judge)};
  options.clock_tolerance = config.get(keys().clock_tolerance);
  options.on_loss = [&job, line = port(job)](char address, const std::string& kind, const std::string& words) {
    job.activity("dct", line).note_event(address, kind, words);
    job.console.warn(strf("{} {}", terminal_name(address), words));
  };
  options.judge_is_slow = answers_by_program(config, judge);
  options.saved = [&job, line = port(job), displays = job.console.displays(), style = job.files().style("-"),
                   layout = options.shape.layout()](const Row& row) {
    job.activity("dct", line).gave_record(row.front().front());
    if (displays) Console::display(style.record(layout, row));
  };
  return options;
}

State PollerOutput::as_note() const {
  return {{"file", file}, {"format", std::to_string(static_cast<int>(format))}, {"sequence", Switch::show(sequence)}};
}

std::optional<PollerOutput> PollerOutput::of(const std::optional<Lender>& lender) {
  if (!lender || !lender->note.contains("file")) return {};
  const State& note = lender->note;
  return PollerOutput{note.at("file"), static_cast<Format>(require_int("the format", value_of(note, "format"), 0, 2)),
                      value_of(note, "sequence") == "1"};
}

DctConnection::DctConnection(Job& job, const DctProgram& program, JobLength length)
    : job_(job),
      program_(program),
      settings_(program.line_settings(job)),
      port_(program.port(job)),
      turn_(take_line(job, port_, length)),
      line_(Line::open(port_, job.trace)),
      exchange_(line_, settings_),
      service_(exchange_, job.line_state_folder(), job.line_name(port_)) {
  exchange_.settings().at_break = line_returner(port_, turn_, line_);
}

Collector& DctConnection::collector() {
  if (collector_) return *collector_;
  const auto poller = program_.names_rescue_file() ? std::nullopt : PollerOutput::of(job_.lender);
  const std::string file = poller ? poller->file : program_.rescue_file(job_);
  CollectOptions options = program_.collect_options(job_, file);
  // --format is about what the tool prints; this file's form follows from its name, as it does for dct-poll.
  options.style =
      poller ? FileSettings(job_.line_config(), poller->format).style(file) : job_.files().style_by_name(file);
  options.shape.sequence = options.shape.sequence || (poller && poller->sequence);
  options.saved = [this, file, is_noted = false](const Row& row) mutable {
    job_.activity("dct", port_).gave_record(row.front().front());
    if (!std::exchange(is_noted, true))
      job_.console.note(strf("the transactions that were waiting are saved in {}", file));
  };
  journal_ =
      open_journal(job_, file, options.style.framing(options.shape.layout()), open_line_journal(job_, "dct", port_));
  collector_.emplace(exchange_, *journal_, job_.console, std::move(options)).remember_in(service_.memory());
  return *collector_;
}

}  // namespace shopwire::app
