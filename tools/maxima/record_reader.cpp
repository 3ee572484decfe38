#include <utility>

#include "maxima/driver.hpp"
#include "maxima/kinds.hpp"
#include "maxima/record_file.hpp"
#include "maxima/settings.hpp"
#include "maxima/text_check.hpp"
#include "maxima/transfer.hpp"

namespace shopwire::app {
namespace {

using namespace maxima;

class RecordReader : public Program {
 public:
  RecordReader(std::string_view name, std::string_view record) : name_(name), record_(record) {}
  void declare(Options& options) override { options.format(); }

  void run(Job& job) override {
    const RecordType type = record_type(record_, read_model(job.config));
    DriverArguments arguments(job.arguments);
    const Destination from = arguments.destination();
    const Range range = arguments.range(type);
    const std::string file = arguments.file(name_);
    arguments.finish();
    const Network network = scale_network(job);
    const LineWriter writer(type, job.files().style(file));
    const LineWriter screen(type, job.files().style("-"));
    Output output(file, job.console);
    Connection connection(network, job.trace);
    std::string header = writer.header();
    std::vector<int> odd;
    TextCheck texts;
    read_records(connection.exchange(), type, from, range, [&](const Record& record) {
      const Charset charset = connection.exchange().charset(from);
      if (!type.is_in_range(record.data)) odd.push_back(record.reg);
      texts.add(type, record.reg, record.data);
      output.write(std::exchange(header, {}) + writer.line(record, charset));
      if (job.console.displays(file)) Console::display(screen.line(record, charset));
      job.console.progress(static_cast<std::size_t>(record.reg - range.first) + 1,
                           static_cast<std::size_t>(range.last - range.first) + 1);
    });
    output.write(header);
    output.commit();
    texts.warn(from, connection.exchange().charset(from), job.console);
    if (odd.empty()) return;
    job.console.warn(
        strf("{}, register {}: a value is outside its column's range, so a writer would refuse it. A digit above 9 is "
             "shown as a letter; a number that is "
             "too wide is shown as zeros in fixed-width lines, and whole in CSV",
             from, int_list_text(odd)));
  }

 private:
  std::string_view name_;
  std::string_view record_;
};

}  // namespace

Tool record_reader(std::string_view name, std::string_view record) {
  const RecordType type = record_type(record);
  const RecordHelp help(type, name);
  const std::string ends = type.ends_at_zero ? "the first empty register" : "the scale's last register";
  return {.name = std::string(name),
          .summary = strf("read a scale's {}", type.title),
          .usages = {help.usage},
          .details = "S is a section, T one terminal. FILE is replaced only on success; - is standard output. " +
                     (type.has_key() ? strf("The range ends early at {}. ", ends) : "") + help.defaults_and_columns,
          .example = help.example,
          .program = program<RecordReader>(name, record)};
}

}  // namespace shopwire::app
