#include "dct/service.hpp"

#include "base/format.hpp"
#include "base/stop.hpp"
#include "dct/terminal_memory.hpp"
#include "store/line_journal.hpp"

namespace shopwire::dct {

Path service_note(const Path& state_folder, const std::string& port, char address) {
  return state_folder / safe_name(strf("out-of-service-{}-{}", port, address));
}

std::string why_out_of_service(const Path& note) {
  const State state = load_state(note);
  if (state.contains("lists")) return strf("dct-load --replace {} has not finished", state.at("lists").substr(0, 1));
  if (!state.contains("job")) return {};
  return state.at("job") == "load" ? "its load has not finished" : "a command has not finished";
}

Service::Service(Exchange& exchange, Path state_folder, std::string port)
    : exchange_(exchange),
      folder_(std::move(state_folder)),
      port_(std::move(port)),
      memory_(std::make_shared<TerminalMemory>(folder_, port_)) {}

Path lists_note(const Path& state_folder, std::string_view port, char address) {
  return state_folder / safe_name(strf("lists-{}-{}", port, address));
}

std::optional<Service::Job> Service::unfinished(char address) const {
  const State state = load_state(note(address));
  if (value_of(state, "job") == "load") return Job::load;
  if (state.contains("lists")) return Job::list;
  return state.contains("job") ? std::optional(Job::command) : std::nullopt;
}

std::string Service::half_lists(char address) const { return value_of(load_state(note(address)), "lists"); }

void Service::begin_list(char address, char file) const {
  State state = load_state(note(address));
  if (state["lists"].find(file) == std::string::npos) state["lists"] += file;
  remember(address, state);
}

void Service::end_list(char address, char file) const {
  State state = load_state(note(address));
  std::erase(state["lists"], file);
  if (state["lists"].empty()) state.erase("lists");
  remember(address, state);
}

void Service::forget(char address) const {
  remove_file(note(address));
  std::error_code not_empty;
  if (made_folder_) std::filesystem::remove(folder_, not_empty);
}

void Service::note_switched(char address, bool in_service) const {
  const std::string lists = in_service ? "" : half_lists(address);
  remember(address, lists.empty() ? State{} : State{{"lists", lists}});
}

void Service::remember(char address, const State& state) const {
  if (state.empty()) return forget(address);
  made_folder_ = made_folder_ || !file_info(folder_);
  require_state_folder(folder_);
  save_state(note(address), state);
}

void Service::begin_load(char address, const std::function<void()>& first_change) {
  const State before = load_state(note(address));
  remember(address, {{"job", "load"}});
  try {
    first_change();
  } catch (const Error& error) {
    if (error.code == Exit::refused || error.code == Exit::no_result) remember(address, before);
    throw;
  }
}

void Service::put_back(char address) {
  if (unfinished(address) != Job::command) return;
  const Uninterruptible see_it_through;
  // A terminal whose files have been wiped cannot go in service; its load will see to that.
  if (!exchange_.recent_status(address).needs_download()) exchange_.execute(address, service_body(true));
  forget(address);
}

void Service::while_out(char address, const std::function<void()>& work) {
  const bool in_service = exchange_.settled_status(address).in_service();
  if (in_service) remember(address, {{"job", "command"}});
  try {
    if (in_service) exchange_.execute(address, service_body(false));
    work();
  } catch (Error& error) {
    if (const auto second = failure_of([&] { put_back(address); })) error.cause += "; then " + second->cause;
    if (unfinished(address))
      error.cause += strf("; {} is left out of service until the job has been run again", terminal_name(address));
    throw;
  }
  at_place("the work is done, but the terminal is left out of service", [&] { put_back(address); });
}

}  // namespace shopwire::dct
