#include "maxima/job_record.hpp"

namespace shopwire::app {

JobRecord::JobRecord(Job& job, const maxima::Network& network, std::string kind,
                     std::vector<maxima::Destination> scales)
    : job_(job), network_(network), kind_(std::move(kind)), open_(std::move(scales)) {
  job.knows_its_scales = true;
  if (job.options.dry_run) open_.clear();
}

void JobRecord::run(const std::function<void()>& work) {
  const auto failure = failure_of(work);
  if (!failure) return;
  while (!open_.empty()) note_end(open_.back(), &*failure);
  throw Error(*failure);
}

void JobRecord::run_for(maxima::Destination scale, const std::function<void()>& work) {
  const auto failure = failure_of(work);
  note_end(scale, failure ? &*failure : nullptr);
  if (failure) throw Error(*failure);
}

void JobRecord::note_end(maxima::Destination scale, const Error* failure) {
  if (std::erase(open_, scale) == 0) return;
  if (failure == nullptr) job_.activity_of_all_scales().set_pending(Activity::whole_line, "failed-" + kind_, "");
  // A scale without an address is in no status.
  failure_of(
      [&] { scale_activity(job_, network_, scale).note_job(network_.section_of(scale).byte(), kind_, failure); });
}

}  // namespace shopwire::app
