#include <new>

#include "cli/context.hpp"
#include "cli/help.hpp"

namespace shopwire::cli {
namespace {

void dispatch(const Tool& tool, Context& context) {
  context.parse(all_options(tool));
  if (context.has("help")) return print(help_text(tool));
  if (context.has("version")) return print(strf("{} (shopwire) {}\n", tool.name, version()));
  context.configure();
  tool.run(context);
  context.end_progress();
}

}  // namespace

int run(const Tool& tool, int argc, char** argv) {
  catch_stop_signals();
  Context context(tool, program_arguments(argc, argv));
  std::optional<Error> failure;
  try {
    dispatch(tool, context);
  } catch (const Error& error) {
    failure = error;
  } catch (const std::bad_alloc&) {
    failure.emplace(Exit::output, "the machine has run out of memory");
  } catch (const std::exception& error) {
    failure.emplace(Exit::output, strf("an unexpected fault: {}", error.what()), "Please report it, with a --trace");
  }
  if (failure) context.log_failure(*failure);
  const int code = failure ? static_cast<int>(failure->code) : context.exit_code;
  context.trace().close(code);
  return code;
}

}  // namespace shopwire::cli
