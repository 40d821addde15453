#include "solver/run/run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <csignal>
#include <ctime>
#include <numeric>
#include <optional>

#include "common/console.hpp"
#include "common/text_file.hpp"
#include "solver/core/numerical_failure.hpp"
#include "solver/io/checkpoint.hpp"
#include "solver/io/files.hpp"
#include "solver/parallel/ranks.hpp"
#include "solver/run/forecast.hpp"
#include "solver/run/progress.hpp"

namespace infall::solver {
namespace {

namespace fs = std::filesystem;
using Stop = RunSummary::Stop;

volatile std::sig_atomic_t stop_signalled = 0, checkpoint_signalled = 0;

/// Catches the signals for as long as it lives. One that comes too late for this run is left for
/// the program's next.
class SignalWatch {
 public:
  SignalWatch() {
    for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int) { stop_signalled = 1; });
    std::signal(SIGUSR1, [](int) { checkpoint_signalled = 1; });
  }
  SignalWatch(const SignalWatch&) = delete;
  SignalWatch& operator=(const SignalWatch&) = delete;
  ~SignalWatch() {
    for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, SIG_DFL);
    std::signal(SIGUSR1, SIG_IGN);
  }
};

/// What one rank's clock or signals call for; the most pressing is done by all.
enum StopRequest { go_on, save, out_of_time, interrupted };

double sum_over_ranks(double value) {
  const std::vector<double> all = parallel::gather(std::vector{value});
  return std::accumulate(all.begin(), all.end(), 0.0);
}

class Run {
 public:
  Run(const Config& config, const Setup& setup, const RunRequest& request)
      : limits_(config.run),
        request_(request),
        is_mapped_(setup.fill != nullptr),
        method_(Method::make(config, setup)),
        state_(method_->state()) {}

  RunSummary run() {
    RunSummary summary;
    try {
      request_.checkpoint.empty() ? start() : resume();
      advance(summary);
      // The checkpoint comes first, since a batch system may not wait for both. It then knows
      // nothing of this snapshot, so a restarted run ends with the files of an unbroken one.
      checkpoint();
      if (earlier_.last_snapshot_step != state_.step) snapshot();
    } catch (const NumericalFailure& failure) {
      if (!histories_)
        throw InputError(fmt::format("the initial state cannot be used: {}", failure.what()));
      summary.stop = Stop::failure;
      summary.reason = fmt::format("at t = {:.6g} s, in step {}, {} [{}]", state_.time, state_.step,
                                   failure.what(), save_failed_state());
    }
    progress_.finish(*method_, wall());
    const RestartRecord now = restart_record();
    summary.wall_seconds = now.wall_seconds;
    summary.cpu_seconds = now.cpu_seconds;
    summary.peak_memory = sum_over_ranks(parallel::peak_memory());
    summary.seconds = state_.seconds;
    summary.counters = state_.counters;
    summary.counters["steps"] = state_.step;
    return summary;
  }

 private:
  void start() {
    method_->start();
    if (const double step = method_->diagnostics().longest_step;
        step < std::min(limits_.min_step, RunConfig::shortest_step * limits_.end_time)) {
      throw InputError(fmt::format(
          "the first time step would be {:g} s, below run.min_step, and it takes {:.2g} of those "
          "to reach run.end_time = {:g} s",
          step, limits_.end_time / step, limits_.end_time));
    }
    if (is_mapped_ && parallel::is_first_rank()) console::print(describe_mapping(*method_));
    open_files({});
    histories_->append(state_, method_->diagnostics());
    snapshot();
    checkpoint();
  }

  void resume() {
    earlier_ = method_->resume(request_.checkpoint);
    if (limits_.end_time < state_.time) {
      throw InputError(
          fmt::format("run.end_time = {:g} s is in the past: {} is at {:g} s. Give a later time, "
                      "or start a new "
                      "run to stop earlier",
                      limits_.end_time, request_.checkpoint.string(), state_.time));
    }
    open_files(earlier_.history_lengths);
    whole_checkpoint_ = request_.checkpoint;
    parallel::on_first_rank([&] {
      console::print(fmt::format("Restarting from {}: step {}, t = {:.6g} s\n",
                                 request_.checkpoint.string(), state_.step, state_.time));
      // Snapshots from after the checkpoint will be made again.
      for (const auto& [number, path] : numbered_files(request_.folder, "snapshot")) {
        if (number >= earlier_.snapshots) remove_with_link(path);
      }
    });
  }

  /// Not before the state is known to be good, so that bad input leaves the folder as it was.
  void open_files(const Histories::Lengths& lengths) {
    parallel::on_first_rank([&] {
      if (request_.before_writing) request_.before_writing();
      remove_partial_files(request_.folder);
      write_text_file(request_.folder / "config.toml", request_.config_text);
    });
    histories_.emplace(request_.folder, lengths, state_, method_->diagnostics());
  }

  void advance(RunSummary& summary) {
    const auto stop = [&](Stop why, const char* reason) {
      summary.stop = why;
      summary.reason = reason;
    };
    while (state_.time < limits_.end_time) {
      if (limits_.is_dense_enough(method_->diagnostics().max_density))
        return stop(Stop::finished, "reached run.end_density");
      if (limits_.max_steps > 0 && state_.step >= limits_.max_steps)
        return stop(Stop::limit, "reached run.max_steps");
      const auto request = static_cast<StopRequest>(parallel::largest(own_request()));
      if (request == interrupted) return stop(Stop::signal, "interrupted by a signal");
      if (request == out_of_time) return stop(Stop::limit, "reached run.max_wall_time");
      if (request == save) checkpoint();

      const auto& times = limits_.snapshot_times;
      const auto next = std::upper_bound(times.begin(), times.end(), state_.time);
      const double limit =
          next == times.end() ? limits_.end_time : std::min(*next, limits_.end_time);
      method_->step_towards(limit);
      {
        const Stopwatch watch(state_, "output");
        histories_->append(state_, method_->diagnostics());
        if (progress_.update(*method_, wall())) histories_->flush();
      }
      if (state_.time == limit) snapshot();
    }
    stop(Stop::finished, "reached run.end_time");
  }

  StopRequest own_request() const {
    if (stop_signalled != 0) return interrupted;
    if (limits_.max_wall_time > 0 && wall() >= limits_.max_wall_time) return out_of_time;
    return checkpoint_signalled != 0 ||
                   wall() - last_checkpoint_wall_ >= limits_.checkpoint_interval
               ? save
               : go_on;
  }

  void snapshot() {
    const Stopwatch watch(state_, "output");
    method_->save_snapshot(next_snapshot());
    ++earlier_.snapshots;
    earlier_.last_snapshot_step = state_.step;
  }

  fs::path next_snapshot() const {
    return numbered_file(request_.folder, "snapshot", earlier_.snapshots);
  }

  /// Says where the state is, or why it is not: a full disk must not hide the numerical failure.
  std::string save_failed_state() {
    const fs::path path = next_snapshot();
    try {
      histories_->secure();
      snapshot();
    } catch (const RunError& error) {
      return error.what();
    }
    return fmt::format("state in {}", path.string());
  }

  /// Keeps the last checkpoint that is known to be whole beside the new one, and no others.
  void checkpoint() {
    const Stopwatch watch(state_, "output");
    checkpoint_signalled = 0;
    const auto older = numbered_files(request_.folder, "checkpoint");
    const int next =
        parallel::gather(std::vector{older.empty() ? 0 : older.rbegin()->first + 1}).front();
    const fs::path path = numbered_file(request_.folder, "checkpoint", next);
    RestartRecord now = restart_record();
    now.history_lengths = histories_->secure();
    method_->save_checkpoint(path, now);
    parallel::on_first_rank([&] {
      for (const auto& file : older) {
        if (file.second != whole_checkpoint_ && is_own_numbered_file(file.second, true))
          fs::remove(file.second);
      }
    });
    whole_checkpoint_ = path;
    last_checkpoint_wall_ = wall();
  }

  RestartRecord restart_record() const {
    const double cpu = static_cast<double>(std::clock() - first_tick_) / CLOCKS_PER_SEC;
    return {request_.config_text,
            {},
            earlier_.snapshots,
            earlier_.last_snapshot_step,
            earlier_.wall_seconds + wall(),
            earlier_.cpu_seconds + sum_over_ranks(cpu)};
  }

  double wall() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
  }

  SignalWatch signals_;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  std::clock_t first_tick_ = std::clock();
  const RunConfig& limits_;
  const RunRequest& request_;
  bool is_mapped_;
  std::unique_ptr<Method> method_;
  RunState& state_;
  std::optional<Histories> histories_;
  Progress progress_;
  RestartRecord earlier_;
  fs::path whole_checkpoint_;
  double last_checkpoint_wall_ = 0;
};

}  // namespace

RunSummary run(const Config& config, const Setup& setup, const RunRequest& request) {
  return Run(config, setup, request).run();
}

}  // namespace infall::solver
