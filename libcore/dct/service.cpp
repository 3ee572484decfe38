#include "dct/service.hpp"

#include "base/format.hpp"
#include "base/stop.hpp"

namespace shopwire::dct {

Path Service::note(char address) const { return folder_ / safe_name(strf("out-of-service-{}-{}", port_, address)); }

std::optional<Service::Job> Service::unfinished(char address) const {
  const std::string job = value_of(load_state(note(address)), "job");
  if (job.empty()) return {};
  return job == "load" ? Job::load : Job::command;
}

void Service::forget(char address) const {
  if (!path_exists(note(address))) return;
  remove_file(note(address));
  std::error_code not_empty;
  std::filesystem::remove(folder_, not_empty);
}

void Service::while_out(char address, Job job, const std::function<void()>& work) {
  const auto earlier = unfinished(address);
  const bool in_service = exchange_.settled_status(address).in_service();
  // A terminal whose load was cut short stays out of service until a load has worked.
  const bool belongs_in = earlier ? earlier == Job::command : in_service;
  if (job == Job::load || (belongs_in && !earlier))
    save_state(note(address), {{"job", job == Job::load ? "load" : "command"}});
  try {
    if (in_service || job == Job::load) exchange_.execute(address, "A0");
    work();
  } catch (Error& error) {
    try {
      const Uninterruptible put_it_back;
      if (belongs_in) exchange_.execute(address, "A1");
      if (belongs_in && job != Job::load) forget(address);
    } catch (const Error&) {
      error.cause += strf("; {} is left out of service", terminal_name(address));
      error.advice = "Run the same command again";
    }
    throw;
  }
  if (!belongs_in && job != Job::load) return;
  const Uninterruptible put_it_back;
  // A terminal whose files the job has wiped cannot go in service; its load will see to that.
  if (job == Job::load || !exchange_.status(address).needs_download()) {
    at_place("the work is done, but the terminal is left out of service", [&] { exchange_.execute(address, "A1"); });
  }
  forget(address);
}

}  // namespace shopwire::dct
