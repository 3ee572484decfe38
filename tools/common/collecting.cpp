#include "common/collecting.hpp"

#include "base/stop.hpp"

namespace shopwire::app {

std::shared_ptr<LineJournal> open_line_journal(Job& job, std::string family, const PortOptions& port, Warn warn) {
  const Path folder = job.line_state_folder();
  if (!job.line_config().get(keys_of<GeneralKeys>().state_dir) && !file_info(folder) &&
      !can_write_in(folder_of(folder))) {
    if (warn == Warn::no) return {};
    job.console.warn(
        strf("the state folder {} cannot be made, so what is saved is remembered only under the output's name",
             show(folder)));
    return {};
  }
  const std::string name = job.line_name(port);
  const std::string place = port.remote() ? lower(name) : show(to_path(name).lexically_normal());
  return std::make_shared<LineJournal>(folder, LineName{std::move(family), place}, job.config.lock_wait(), job.console);
}

Journal::Options journal_options(Job& job, Framing framing, std::shared_ptr<LineJournal> line, OnOutage on_outage) {
  Journal::Options options{std::move(framing), job.config.lock_wait(), std::move(line)};
  if (on_outage == OnOutage::wait) {
    options.on_outage = [&job](Error error) {
      error.cause += "; waiting until it can be written";
      job.errors.add(error);
    };
  }
  return options;
}

std::unique_ptr<Journal> open_journal(Job& job, const std::string& file, Framing framing,
                                      std::shared_ptr<LineJournal> line, OnOutage on_outage) {
  return std::make_unique<Journal>(to_path(file), journal_options(job, std::move(framing), std::move(line), on_outage),
                                   job.console);
}

void end_collecting(const RunLimit& limit, Journal& journal) {
  const Uninterruptible last_try;
  if (limit.duration) return journal.try_once_more();
  journal.unless_outage([&] { journal.try_once_more(); });
}

}  // namespace shopwire::app
