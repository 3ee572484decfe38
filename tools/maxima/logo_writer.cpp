#include "maxima/kinds.hpp"
#include "maxima/orders.hpp"
#include "maxima/picture.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

class LogoWriter : public OrderProgram {
 public:
  LogoWriter(std::string_view name, const LogoType& logo) : name_(name), logo_(logo) {}

  void declare(Options& options) override {
    declare_verify(options, verify_);
    OrderProgram::declare(options);
  }

 private:
  Order parse(Job& /*job*/, DriverArguments& arguments, Source /*source*/) const override {
    const Destination to = arguments.destination();
    const std::string file = arguments.file(name_);
    const std::string picture = read_input(file, max_picture_size);
    const Bytes rows = at_place(file, [&] { return picture_to_logo(logo_, bytes_of(picture)); });
    return {to, strf("write {} as the {}", file, logo_.title),
            [this, to, rows](Exchange& exchange) { write_logo(exchange, logo_, to, rows, verify_); }};
  }

  std::string_view name_;
  LogoType logo_;
  bool verify_ = false;
};

}  // namespace

Tool logo_writer(std::string_view name, const maxima::LogoType& logo) {
  return {.name = std::string(name),
          .summary = strf("write a scale's {}", logo.title),
          .usages = {"[S|T] [NUMBER] [FILE]", "LIST"},
          .details = strf(R"(
FILE is any BMP or PNG of {} x {} pixels. Dark pixels print; light and transparent ones do not. LIST is a text file
with these arguments on each line.)",
                          logo_width, logo.rows),
          .example = strf("{} S 0 logo.bmp", name),
          .program = program<LogoWriter>(name, logo)};
}

}  // namespace shopwire::app
