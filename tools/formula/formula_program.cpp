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

std::string result_code_text(const Error& error) {
  const ResultCodes codes = result_codes(error);
  return codes.extended == 0 ? strf("ResultCode {}", codes.result)
                             : strf("ResultCode {}, extended {}", codes.result, codes.extended);
}

}  // namespace shopwire::app
