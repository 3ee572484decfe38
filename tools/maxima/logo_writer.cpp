#include "logo/logo_file.hpp"
#include "maxima/kinds.hpp"
#include "maxima/orders.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

class LogoWriter : public OrderProgram {
 public:
  LogoWriter(std::string_view name, const LogoType& logo) : name_(name), logo_(logo) {}

  void declare(Options& options) override {
    declare_verify(options, verify_);
    options.value("preview", "FILE", preview_, Text{},
                  "send nothing, but write what would print to this .png or .bmp file");
    OrderProgram::declare(options);
  }

  void run(Job& job) override {
    if (!preview_) return OrderProgram::run(job);
    DriverArguments arguments(job.arguments);
    arguments.destination();
    const std::string file = arguments.file(name_);
    arguments.finish();
    if (same_file(to_path(file), to_path(*preview_)))
      fail(Exit::usage, "the preview would replace the picture", "Give --preview another file");
    const Bytes rows = rows_of(job, file);
    Output output(*preview_, job.console);
    output.write(chars_of(lower(*preview_).ends_with(".png") ? logo_to_png(logo_, rows) : logo_to_bmp(logo_, rows)));
    output.commit();
    job.console.note(strf("{} shows what will print; nothing was sent", *preview_));
  }

 private:
  Bytes rows_of(Job& job, const std::string& file) const {
    const std::string picture = read_input(file, max_picture_size);
    Bytes rows = at_place(file, [&] { return picture_to_logo(logo_, bytes_of(picture)); });
    if (is_blank_logo(rows)) job.console.warn(strf("{} is blank", file));
    return rows;
  }

  Order parse(Job& job, DriverArguments& arguments, Source /*source*/) const override {
    const Destination to = arguments.destination();
    const std::string file = arguments.file(name_);
    return {
        to, strf("write {} as the {}", file, logo_.title),
        [this, to, rows = rows_of(job, file)](Exchange& exchange) { write_logo(exchange, logo_, to, rows, verify_); }};
  }

  std::optional<std::string> preview_;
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
FILE is any PNG, BMP or JPEG. The logo has {} x {} dots: a larger picture is scaled down, and a smaller one centred.
What stands out from the picture's background prints, whatever its colour; light on dark stays so. A picture that would
print blank is refused. A 1-bit BMP of just the logo's size is taken dot for dot, so a white one clears the logo.

LIST is a text file with these arguments on each line.)",
                          logo_width, logo.rows),
          .example = strf("{} S 0 logo.bmp", name),
          .program = program<LogoWriter>(name, logo)};
}

}  // namespace shopwire::app
