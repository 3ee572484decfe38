#include "formula/formula_program.hpp"

namespace shopwire::app {

using namespace formula;

Settings FormulaProgram::settings(const Job& job, std::optional<int> address) {
  Settings result = read_settings(job.config, address, job.options.timeout);
  result.allow_assumed = job.options.allow_assumed;
  return result;
}

Settings FormulaProgram::line_settings(Job& job, std::optional<int> address) const {
  Settings result = settings(job, address);
  result.on_answer = [&job, line = port(job)](int device) { job.activity("formula", line).answered(device); };
  return result;
}

void FormulaProgram::take_turn(Job& job) {
  if (!turn_) turn_ = take_line(job, port(job), JobLength::any);
}

Connection FormulaProgram::connect(Job& job, int address) {
  const Settings chosen = line_settings(job, address);
  take_turn(job);
  return {port(job), chosen, job.trace};
}

void FormulaProgram::declare_id(Options& options) {
  options.value("id", "N", id_, device_address, "the device: 1-99 a terminal, 100-199 a satellite");
}

void FormulaProgram::declare_force(Options& options, bool& force) {
  options.flag("force", force, "collect records that make no sense as read, and keep their bytes in FILE.hex");
}

RecordCopy FormulaProgram::record_copy(const Job& job, int address) {
  const std::string file = strf("{}{:02}.BAK", is_satellite(address) ? "SAT" : "TERM", address);
  return {to_path(file), read_record_style(job.config, address, job.files().style(file))};
}

void FormulaProgram::set_pending(Job& job, int address, const std::string& kind, std::string words) const {
  Activity& activity = job.activity("formula", port(job));
  const bool is_trouble = !words.empty();
  activity.set_pending(address, kind, std::move(words));
  if (is_trouble) activity.save();  // The job may be killed next.
}

void FormulaProgram::require_free_for_immediate(const Job& job) const {
  if (job.options.dry_run || !LineTurns(port(job)).shows(PollerSign::running)) return;
  fail(Failure::in_use, Exit::port, "a poller is running on this line, and would miss the records of immediate mode",
       "Stop it first, and start it again with MODE=immediate");
}

void FormulaProgram::check_separator(Job& job, const RecordStyle& style, const Record& record) {
  const std::string doubt = style.doubt(record);
  if (!doubt.empty() && warned_of_separator_.insert(record.device).second) job.console.warn(doubt);
}

std::string result_code_text(const Error& error) {
  const ResultCodes codes = result_codes(error);
  return codes.extended == 0 ? strf("ResultCode {}", codes.result)
                             : strf("ResultCode {}, extended {}", codes.result, codes.extended);
}

}  // namespace shopwire::app
