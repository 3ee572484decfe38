#include "logo/logo_file.hpp"
#include "maxima/kinds.hpp"
#include "maxima/orders.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

class LogoReader : public OrderProgram {
 public:
  LogoReader(std::string_view name, const LogoType& logo) : name_(name), logo_(logo) {}
  void declare(Options& /*options*/) override {}

 private:
  Order parse(Job& job, DriverArguments& arguments, Source /*source*/) const override {
    const Destination from = arguments.destination();
    return {from, "read", [this, from, &job, file = arguments.file(name_)](Exchange& exchange) {
              Output output(file, job.console);
              output.write(chars_of(logo_to_bmp(logo_, read_logo(exchange, logo_, from))));
              output.commit();
            }};
  }

  std::string_view name_;
  LogoType logo_;
};

}  // namespace

Tool logo_reader(std::string_view name, const maxima::LogoType& logo) {
  return {.name = std::string(name),
          .summary = strf("read a scale's {}", logo.title),
          .usages = {"[S|T] [NUMBER] [FILE]", "LIST"},
          .details =
              strf("FILE becomes a 1-bit BMP of {} x {} pixels. LIST is a text file with these arguments on each line.",
                   logo_width, logo.rows),
          .example = strf("{} S 0 logo.bmp", name),
          .program = program<LogoReader>(name, logo)};
}

}  // namespace shopwire::app
