#include "tool/jobs.hpp"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <map>

#include "common/console.hpp"
#include "common/error.hpp"
#include "common/platform.hpp"
#include "common/text.hpp"

namespace infall::cli {
namespace {

/// While this lives, the signals wait to be asked for.
class HeldSignals {
 public:
  HeldSignals() {
    std::signal(SIGCHLD, SIG_DFL);
    sigemptyset(&held_);
    for (const int signal : {SIGCHLD, SIGINT, SIGTERM}) sigaddset(&held_, signal);
    sigprocmask(SIG_BLOCK, &held_, &before_);
  }
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals() { sigprocmask(SIG_SETMASK, &before_, nullptr); }

  /// Negative if none came in that time.
  int next(int seconds) const {
    const timespec patience{seconds, 0};
    return sigtimedwait(&held_, nullptr, &patience);
  }
  const sigset_t& before() const { return before_; }

 private:
  sigset_t held_{}, before_{};
};

/// Negative if it could not be started.
pid_t start(const Job& job, int threads, const HeldSignals& signals) {
  std::string shell = "sh", option = "-c";
  std::string line =
      fmt::format("{}exec {} </dev/null >>{} 2>&1",
                  threads > 0 ? fmt::format("export OMP_NUM_THREADS={}; ", threads) : "",
                  job.command, quoted_for_shell(job.log));
  const std::array<char*, 4> words{shell.data(), option.data(), line.data(), nullptr};
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &signals.before());
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  pid_t child = 0;
  const int error =
      posix_spawn(&child, "/bin/sh", nullptr, &attributes, words.data(), platform::environment());
  posix_spawnattr_destroy(&attributes);
  if (error != 0) console::warn(fmt::format("cannot start {}: {}", job.name, std::strerror(error)));
  return error == 0 ? child : -1;
}

/// The last one that starts with `start`.
std::string last_line(const std::filesystem::path& log, std::string_view start = "") {
  std::ifstream file(log);
  std::string last;
  for (std::string line; std::getline(file, line);) {
    if (!trim(line).empty() && line.starts_with(start)) last = line;
  }
  return std::string(trim(last));
}

}  // namespace

int usable_cores() {
  const char* given = std::getenv("OMP_NUM_THREADS");
  if (const double count = parse_number(given != nullptr ? given : "").value_or(0);
      count >= 1 && count < 1e6)
    return static_cast<int>(count);
  return platform::allowed_cores();
}

void run_jobs(const std::vector<Job>& jobs, int at_once, int threads) {
  const HeldSignals signals;
  std::map<pid_t, const Job*> running;
  std::size_t started = 0, finished = 0;
  bool is_interrupted = false;
  const auto say = [&](const Job& job, const std::string& news) {
    console::remark(fmt::format("[{}/{}] {}: {}", finished, jobs.size(), job.name, news));
  };
  for (;;) {
    while (!is_interrupted && started < jobs.size() && std::ssize(running) < at_once) {
      const Job& job = jobs[started++];
      say(job, "started");
      if (const pid_t child = start(job, threads, signals); child > 0) running[child] = &job;
    }
    if (running.empty()) break;
    const int signal = signals.next(30);
    is_interrupted = is_interrupted || signal == SIGINT || signal == SIGTERM;
    std::erase_if(running, [&](const auto& entry) {
      const Job& job = *entry.second;
      int status = 0;
      if (waitpid(entry.first, &status, WNOHANG) == 0) {
        if (signal == SIGINT || signal == SIGTERM) kill(entry.first, SIGTERM);
        if (signal < 0) say(job, last_line(job.log));
        return false;
      }
      if (WIFEXITED(status) && WEXITSTATUS(status) <= exit_check_failed) {
        ++finished;
        say(job, WEXITSTATUS(status) == exit_passed ? "passed" : "failed a check");
      } else {
        say(job, fmt::format("did not finish; see {}", job.log.string()));
        if (const std::string cause = last_line(job.log, "error"); !cause.empty()) say(job, cause);
      }
      return true;
    });
  }
  if (finished < jobs.size()) {
    throw RunError(fmt::format("{} of {} runs did not finish; the same command goes on from there",
                               jobs.size() - finished, jobs.size()));
  }
}

}  // namespace infall::cli
