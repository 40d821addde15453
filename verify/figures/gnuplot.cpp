// gnuplot-iostream's own pipe hides gnuplot's exit status and raises SIGPIPE if gnuplot is missing.
// So the stream goes to a nameless file, which gnuplot then gets as its input, with no shell
// between.
#include "verify/figures/gnuplot.hpp"

#include <fmt/core.h>
#include <gnuplot-iostream.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>

#include "common/error.hpp"
#include "common/platform.hpp"
#include "common/text.hpp"
#include "verify/figures/picture_faults.hpp"

namespace infall::verify::drawing {
namespace {

[[noreturn]] void fail(std::string_view action, int error) {
  throw RunError(fmt::format("Cannot {}: {}.", action, std::strerror(error)));
}

class TemporaryFile {
 public:
  TemporaryFile() : file_(std::tmpfile()) {
    if (file_ == nullptr) fail("make a temporary file", errno);
  }
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile() { std::fclose(file_); }

  int descriptor() const { return fileno(file_); }

  std::string contents() const {
    std::string bytes(std::max<off_t>(0, lseek(descriptor(), 0, SEEK_END)), '\0');
    bytes.resize(std::max<ssize_t>(0, pread(descriptor(), bytes.data(), bytes.size(), 0)));
    return bytes;
  }

 private:
  std::FILE* file_;
};

void fill(const TemporaryFile& file, const auto& write) {
  std::FILE* copy = fdopen(dup(file.descriptor()), "w");  // The stream closes what it is given.
  if (copy == nullptr) fail("write gnuplot's script", errno);
  gnuplotio::Gnuplot stream(copy);
  write(stream);
  if (!stream.flush()) fail("write gnuplot's script", errno);
  lseek(file.descriptor(), 0, SEEK_SET);
}

/// Whether gnuplot exited with status 0.
bool run_gnuplot(const TemporaryFile& input, const TemporaryFile& data, const TemporaryFile& output,
                 const TemporaryFile& errors) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input.descriptor(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output.descriptor(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errors.descriptor(), STDERR_FILENO);
  posix_spawn_file_actions_adddup2(&actions, data.descriptor(), data_descriptor);
  std::string program = "gnuplot", ignore_user_settings = "--default-settings";
  // Unless its input is named as a file, gnuplot reads it with one system call for each byte.
  std::string script_name = "/dev/stdin";
  char* arguments[] = {program.data(), ignore_user_settings.data(), script_name.data(), nullptr};
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments, platform::environment());
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) throw RunError("gnuplot is not installed (on Debian: gnuplot-nox).");
  if (error != 0) fail("start gnuplot", error);

  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) fail("wait for gnuplot", errno);
  }
  return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

}  // namespace

std::string render(const Figure& figure, const Layout& layout, Format format) {
  const TemporaryFile input, data, output, errors;
  const Script whole_script = script(figure, layout, format);
  fill(input, [&](gnuplotio::Gnuplot& stream) { stream << whole_script.commands; });
  fill(data, [&](gnuplotio::Gnuplot& stream) { stream.sendBinary1d(whole_script.data); });
  const bool succeeded = run_gnuplot(input, data, output, errors);
  std::string picture = output.contents();
  const bool whole = format == Format::png
                         ? picture.ends_with("IEND\xAE\x42\x60\x82")
                         : trim(picture).ends_with(format == Format::svg ? "</svg>" : "%%EOF");
  if (succeeded && whole) {
    const std::string fault = fault_of(picture, format);
    if (fault.empty()) return picture;
    throw RunError(
        fmt::format("gnuplot's picture {}; versions 5.4 and 6.0 are known to work.", fault));
  }

  const std::string log = errors.contents();
  const std::string last_words = excerpt(trim(split(trim(log), '\n').back()));
  throw RunError(fmt::format("gnuplot {}: {}.", succeeded ? "gave no whole picture" : "failed",
                             last_words.empty() ? "it gave no cause" : last_words));
}

}  // namespace infall::verify::drawing
