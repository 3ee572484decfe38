#include "cli/collecting.hpp"

#include "base/stop.hpp"

namespace shopwire::cli {

std::shared_ptr<LineJournal> open_line_journal(Context& context, std::string family, const PortOptions& port) {
  const Path folder = context.state_folder();
  if (!context.ini().get("", "STATE_DIR") && !file_info(folder) && !can_write_in(folder_of(folder))) {
    context.warn(strf("the state folder {} cannot be made, so what is saved is remembered only under the output's name",
                      show(folder)));
    return {};
  }
  const std::string place = port.remote() ? lower(port.name) : show(to_path(port.name).lexically_normal());
  return std::make_shared<LineJournal>(folder, LineName{std::move(family), place}, context.lock_wait(), context);
}

std::unique_ptr<Journal> open_journal(Context& context, const std::string& file, Framing framing,
                                      std::shared_ptr<LineJournal> line, OnOutage on_outage) {
  Journal::Options options{std::move(framing), context.lock_wait(), std::move(line)};
  if (on_outage == OnOutage::wait) {
    options.on_outage = [&context](Error error) {
      error.cause += "; waiting until it can be written";
      context.log_failure(error);
    };
  }
  return std::make_unique<Journal>(to_path(file), std::move(options), context);
}

void end_collecting(Context& context, Journal& journal) {
  const Uninterruptible last_try;
  if (context.has("duration")) return journal.try_once_more();
  journal.unless_outage([&] { journal.try_once_more(); });
}

}  // namespace shopwire::cli
