#include "cli/dct/settings.hpp"

#include <utility>

namespace shopwire::cli {

using namespace dct;

PortOptions read_dct_port(const Context& context) { return read_port(context, "dct", {}); }

Settings read_dct_settings(const Context& context) {
  const Settings usual;
  return {setting(context, "timeout", "dct", "TIMEOUT").seconds(0.001, usual.timeout),
          context.ini().get("dct", "RETRIES").integer(0, 100, usual.retries),
          static_cast<std::size_t>(context.ini().get("dct", "FRAME_SIZE").integer(32, 255, 128))};
}

TransactionShape read_transaction_shape(const Context& context) {
  return {static_cast<std::size_t>(context.ini().get("dct", "STAMP_DIGITS").integer(0, 14, 6)),
          context.has("sequence") || context.ini().get("dct", "SEQUENCE").flag(),
          static_cast<std::size_t>(context.ini().get("dct", "DATA_WIDTH").integer(1, 1000, 64))};
}

std::string configured_terminals(const Context& context) {
  const Setting terminals = setting(context, "terminals", "dct", "TERMINALS");
  return terminals ? require_addresses(terminals.source, terminals.text()) : "";
}

std::string read_dct_addresses(const Context& context) {
  if (context.has("address")) return require_addresses("--address", context.option("address").text());
  const std::string configured = configured_terminals(context);
  if (configured.size() > 1) fail(Exit::usage, "there are several terminals, so --address must say which");
  return configured.empty() ? "a" : configured;
}

std::string rescue_file(const Context& context) { return setting(context, "save", "dct", "FILE").text("DCT.ASC"); }

CollectOptions read_collect_options(Context& context, const std::string& file) {
  CollectOptions options{read_transaction_shape(context), context.style(file), default_judge(context)};
  const bool on_command_line = context.has("answer-list") || context.has("answer-program");
  const Setting list = on_command_line ? context.option("answer-list") : context.ini().get("dct", "ANSWER_LIST");
  const Setting program =
      on_command_line ? context.option("answer-program") : context.ini().get("dct", "ANSWER_PROGRAM");
  if (list && program) fail(Exit::usage, "answers come from either a list or a program");
  if (list)
    options.judge = list_judge(on_command_line ? list.text() : show(context.beside_ini(list.text())),
                               context.file_charset(), context);
  if (program) {
    const Strings command = path_exists(to_path(program.text()))
                                ? Strings{show(std::filesystem::absolute(to_path(program.text())))}
                                : command_words(program.text());
    if (command.empty()) fail(Exit::usage, strf("{} names no program", program.source));
    options.judge = program_judge(command, context.ini().get("dct", "ANSWER_TIMEOUT").seconds(0.001, 2s), context);
  }
  if (context.displays()) {
    options.saved = [style = context.style("-"), layout = options.shape.layout()](const Row& row) {
      Context::display(style.record(layout, row));
    };
  }
  return options;
}

DctLink::DctLink(Context& context)
    : context_(context),
      settings_(read_dct_settings(context)),
      port_(read_dct_port(context)),
      line_(Line::open(port_, context.trace())),
      exchange_(line_, settings_),
      service_(exchange_, context.state_folder(), port_.name) {}

Collector& DctLink::collector() {
  if (collector_) return *collector_;
  const std::string file = rescue_file(context_);
  CollectOptions options = read_collect_options(context_, file);
  // --format is about what the tool prints; this file's form follows from its name, as it does for dct-poll.
  options.style = context_.style(file, format_implied_by(file).value_or(Format::fixed));
  options.saved = [this, file, told = false](const Row& /*row*/) mutable {
    if (!std::exchange(told, true)) context_.note(strf("the transactions that were waiting are saved in {}", file));
  };
  journal_ = open_journal(context_, file, options.style.framing(options.shape.layout()),
                          open_line_journal(context_, "dct", port_));
  return collector_.emplace(exchange_, *journal_, context_, std::move(options));
}

void for_each_terminal(std::string_view addresses, const std::function<void(char)>& work) {
  for_each_device(std::vector<int>(addresses.begin(), addresses.end()),
                  [&](int address) { work(static_cast<char>(address)); });
}

}  // namespace shopwire::cli
