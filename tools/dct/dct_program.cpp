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
  CollectOptions options{read_transaction_shape(job.config, sequence_), job.files().style(file),
                         read_judge(job.config, job.console, judge)};
  if (job.console.displays()) {
    options.saved = [style = job.files().style("-"), layout = options.shape.layout()](const Row& row) {
      Console::display(style.record(layout, row));
    };
  }
  return options;
}

DctConnection::DctConnection(Job& job, const DctProgram& program)
    : job_(job),
      program_(program),
      settings_(DctProgram::settings(job)),
      port_(program.port(job)),
      line_(Line::open(port_, job.trace)),
      exchange_(line_, settings_),
      service_(exchange_, job.config.state_folder(), port_.name) {}

Collector& DctConnection::collector() {
  if (collector_) return *collector_;
  const std::string file = program_.rescue_file(job_);
  CollectOptions options = program_.collect_options(job_, file);
  // --format is about what the tool prints; this file's form follows from its name, as it does for dct-poll.
  options.style = job_.files().style_by_name(file);
  options.saved = [this, file, told = false](const Row& /*row*/) mutable {
    if (!std::exchange(told, true)) job_.console.note(strf("the transactions that were waiting are saved in {}", file));
  };
  journal_ =
      open_journal(job_, file, options.style.framing(options.shape.layout()), open_line_journal(job_, "dct", port_));
  return collector_.emplace(exchange_, *journal_, job_.console, std::move(options));
}

}  // namespace shopwire::app
