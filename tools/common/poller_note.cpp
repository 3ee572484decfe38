#include "common/poller_note.hpp"

namespace shopwire::app {
namespace {

Path note_in(const Path& state_folder, const PortOptions& port) {
  return state_folder / strf("poller-{}", fingerprint(port_identity(port)).substr(8));
}

/// Any user can write a signpost, so it is followed only to a note that no stranger has made.
std::optional<Path> folder_on_signpost(const PortOptions& port) {
  const Path folder = to_path(value_of(load_state(LineTurns(port).signpost()), "folder"));
  if (is_own_or_roots(folder) && is_own_or_roots(note_in(folder, port)) && can_write_in(folder)) return folder;
  return {};
}

}  // namespace

PollerNote::PollerNote(const Job& job, const PortOptions& port, State more) : signpost_(LineTurns(port).signpost()) {
  const Path folder = real_path(job.config.state_folder());
  more["port"] = port.name;
  if (const auto& ini = job.config.path()) more["ini"] = show(absolute_path(*ini));
  const auto save = [&] {
    save_state(note_in(folder, port), more);
    save_state(signpost_, {{"folder", show(folder)}});
  };
  failure_of(save, {Exit::output});
}

PollerNote::~PollerNote() {
  std::error_code ignored;
  std::filesystem::remove(signpost_, ignored);
}

std::optional<Lender> PollerNote::read(const Job& job, const PortOptions& port) {
  const auto read = [&]() -> std::optional<Lender> {
    const Path folder = folder_on_signpost(port).value_or(job.config.state_folder());
    const State note = load_state(note_in(folder, port));
    if (!note.contains("port")) return {};
    const bool is_ours = same_file(folder, job.config.state_folder());
    const Config config = is_ours ? job.config : note.contains("ini") ? Config::find(note.at("ini")) : Config();
    return Lender{config, folder, note.at("port"), note};
  };
  return result_or({}, read, [](const Error& error) { return error.code != Exit::interrupted; });
}

}  // namespace shopwire::app
