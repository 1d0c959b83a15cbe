#include "cli/progress.hpp"

#include "text/durations.hpp"

#include <cmath>
#include <fmt/format.h>
#include <unistd.h>

namespace epifront {
namespace {

constexpr const char* clear_line = "\r\x1b[K";

bool stderr_is_terminal() {
  const char* kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) == 1 && (kind == nullptr || std::string_view(kind) != "dumb");
}

std::string detail_of(const Progress& progress) {
  if (progress.task == Progress::Task::sweep)
    return fmt::format("point {} of {}", progress.done, progress.points);
  if (progress.task == Progress::Task::fit) return fmt::format("fitting, run {}", progress.done);
  if (progress.task == Progress::Task::control) return fmt::format("optimising, run {}", progress.done);
  if (progress.task == Progress::Task::analysis) return "analysing";
  if (progress.task == Progress::Task::verification) return fmt::format("verifying, t = {:.6g}", progress.t);
  return fmt::format("t = {:.6g}  step {}", progress.t, progress.steps);
}

} // namespace

ProgressBar::ProgressBar(double start)
    : is_terminal_(stderr_is_terminal()), start_(start), shown_share_(start) {}

ProgressBar::~ProgressBar() {
  if (is_terminal_ && shown_at_ > 0) std::fputs(clear_line, stderr);
}

void ProgressBar::update(const Progress& progress) {
  if (is_due(progress.share)) show(progress.share, detail_of(progress));
}

bool ProgressBar::is_due(double share) const {
  constexpr double seconds_between_redraws = 0.1;
  constexpr double most_seconds_between_lines = 60;
  constexpr double lines_in_a_task = 10;
  const double waited = clock_.seconds() - shown_at_;
  if (is_terminal_) return waited > seconds_between_redraws || shown_at_ == 0;
  return std::floor(lines_in_a_task * share) > std::floor(lines_in_a_task * shown_share_) ||
         waited > most_seconds_between_lines;
}

void ProgressBar::show(double share, const std::string& detail) {
  shown_at_ = clock_.seconds();
  shown_share_ = share;
  std::string text = fmt::format("{:3.0f}%  {}", std::floor(100 * share), detail);
  constexpr double least_to_project_from = 1e-6;
  if (share > start_ + least_to_project_from)
    text += "  " + duration_text(shown_at_ * (1 - share) / (share - start_)) + " left";
  constexpr std::size_t width = 24;
  const auto filled = static_cast<std::size_t>(share * width);
  if (is_terminal_)
    text = fmt::format("{}[{}{}] {}", clear_line, std::string(filled, '#'), std::string(width - filled, '-'),
                       text);
  std::fputs((is_terminal_ ? text : text + "\n").c_str(), stderr);
}

} // namespace epifront
