#include "formula/status.hpp"

#include <algorithm>
#include <array>

#include "base/format.hpp"
#include "base/text.hpp"
#include "formula/command_table.hpp"
#include "formula/frame.hpp"
#include "formula/result_code.hpp"

namespace shopwire::formula {
namespace {

struct StatusWord {
  Status status;
  std::string_view word;
  std::string_view meaning;
  ResultCode result{};
  Exit code = Exit::done;  ///< That is for a word that reports no refusal and no fault.
};

constexpr auto status_words = std::to_array<StatusWord>({
    {Status::accepted, "<ACK>", "done"},
    {Status::refused, "<NAK>", "the address or the format is wrong", ResultCode::illegal, Exit::refused},
    {Status::running, "<RUN>", "it is running"},
    {Status::stopped, "<STOP>", "its polling is off", ResultCode::polling, Exit::no_result},
    {Status::end_of_file, "<EOF>", "the end of a file"},
    {Status::end_of_transfer, "<EOT>", "the end of the transfer"},
    {Status::no_file, "<FNF>", "there is no such file", ResultCode::file_opened, Exit::refused},
    {Status::deleted, "<DEL>", "deleted"},
    {Status::cleared, "<CLR>", "all cleared"},
    {Status::wait, "<WAI>", "it is busy", ResultCode::busy, Exit::refused},
    {Status::already_open, "<OPENED>", "a file for that terminal is already there", ResultCode::file_opened,
     Exit::refused},
    {Status::not_open, "<OPEN>", "the file is not open", ResultCode::not_open, Exit::refused},
    {Status::full, "<FULL>", "its memory is full", ResultCode::memory_full, Exit::no_result},
    {Status::in_use, "<SYS>", "the file is in use or full, or the record does not fit its definition", ResultCode::busy,
     Exit::refused},
    {Status::busy, "<BSY>", "it is busy", ResultCode::busy, Exit::refused},
    {Status::ram_failed, "<RAM>", "its memory has failed", ResultCode::ram, Exit::no_result},
    {Status::not_set_up, "<EEPROM>", "it has not been set up", ResultCode::eeprom, Exit::no_result},
    {Status::all_failed, "<REE>", "its memory and its settings have failed", ResultCode::ram_and_eeprom,
     Exit::no_result},
});

const StatusWord* find_complaint(std::string_view answer) {
  const auto* found = std::ranges::find(status_words, answer, &StatusWord::word);
  return found == status_words.end() || found->code == Exit::done ? nullptr : &*found;
}

}  // namespace

std::string word(Status status) {
  return std::string(std::ranges::find(status_words, status, &StatusWord::status)->word);
}

std::string_view meaning_of(std::string_view answer) {
  const auto* found = std::ranges::find(status_words, answer, &StatusWord::word);
  return found == status_words.end() ? "" : found->meaning;
}

bool is_complaint(std::string_view answer) { return find_complaint(answer) != nullptr; }

void fail_answer(int address, std::string_view what, std::string_view answer) {
  const StatusWord* found = find_complaint(answer);
  const std::string cause = strf("{} answered {} to {}", device_name(address), quote(answer), what);
  if (found == nullptr) fail(Exit::garbled, cause + ", which the manuals do not list");
  // A terminal has no other word for that.
  if (found->status == Status::refused && !is_satellite(address) && what == info(Command::record).what)
    fail_with(ResultCode::memory_full, found->code,
              cause + ": its memory or the file is full, or the record does not fit the file's fields");
  fail_with(found->result, found->code, strf("{}: {}", cause, found->meaning));
}

}  // namespace shopwire::formula
