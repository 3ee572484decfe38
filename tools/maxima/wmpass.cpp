#include "maxima/driver.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

class SendPassword : public Program {
  void declare(Options& options) override { options.dry_run(); }

  void run(Job& job) override {
    job.expect_arguments(0, 3);
    Network network = scale_network(job);
    // A mistyped command line may hold the password anywhere, so no argument is quoted back.
    const std::string code = job.argument(2, std::to_string(network.password.value_or(0)));
    const std::string letter = upper(job.argument(0, "S"));
    const std::string number = job.argument(1, "0");
    if ((letter != "S" && letter != "T") || !all_digits(number) || number.size() > 2) {
      fail(Exit::usage, "the arguments are S or T, a number from 0 to 99, and a password of one to six digits");
    }
    const Destination to = Destination::require(letter, number);
    network.password = require_password(code);
    if (job.options.dry_run) return job.console.note(strf("dry run: {}: would send the password", to));
    Connection(network, job.trace).exchange().admit(to);
  }
};

}  // namespace

Tool wmpass() {
  return {.name = "wmpass",
          .summary = "send a scale its password",
          .usages = {"[S|T] [NUMBER] [PASSWORD]"},
          .details = R"(
The defaults are S 0 and the PASSWORD of PARGAT.INI, or else 0. If PASSWORD is set there, every driver sends it first.)",
          .example = "wmpass S 0 123456",
          .program = program<SendPassword>(),
          .secret_arguments = true};
}

}  // namespace shopwire::app
