#include "dct/service.hpp"

#include "base/format.hpp"
#include "base/stop.hpp"
#include "store/line_journal.hpp"

namespace shopwire::dct {

Path Service::note(char address) const { return folder_ / safe_name(strf("out-of-service-{}-{}", port_, address)); }

std::optional<Service::Job> Service::unfinished(char address) const {
  const std::string job = value_of(load_state(note(address)), "job");
  if (job.empty()) return {};
  return job == "load" ? Job::load : Job::command;
}

void Service::forget(char address) const {
  remove_file(note(address));
  std::error_code not_empty;
  if (made_folder_) std::filesystem::remove(folder_, not_empty);
}

void Service::remember(char address, std::optional<Job> job) const {
  if (!job) return forget(address);
  made_folder_ = made_folder_ || !file_info(folder_);
  require_state_folder(folder_);
  save_state(note(address), {{"job", job == Job::load ? "load" : "command"}});
}

void Service::begin_load(char address, const std::function<void()>& first_change) {
  const auto before = unfinished(address);
  remember(address, Job::load);
  try {
    first_change();
  } catch (const Error& error) {
    if (error.code == Exit::refused) remember(address, before);
    throw;
  }
}

void Service::put_back(char address) {
  if (unfinished(address) != Job::command) return;
  const Uninterruptible see_it_through;
  // A terminal whose files have been wiped cannot go in service; its load will see to that.
  if (!exchange_.status(address).needs_download()) exchange_.execute(address, service_body(true));
  forget(address);
}

void Service::while_out(char address, const std::function<void()>& work) {
  const bool in_service = exchange_.settled_status(address).in_service();
  if (in_service) remember(address, Job::command);
  try {
    if (in_service) exchange_.execute(address, service_body(false));
    work();
  } catch (Error& error) {
    try {
      put_back(address);
    } catch (const Error& second) {
      error.cause += "; then " + second.cause;
    }
    if (unfinished(address))
      error.cause += strf("; {} is left out of service until the job has been run again", terminal_name(address));
    throw;
  }
  at_place("the work is done, but the terminal is left out of service", [&] { put_back(address); });
}

}  // namespace shopwire::dct
