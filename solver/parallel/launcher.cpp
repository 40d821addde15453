#include "solver/parallel/launcher.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <vector>

#include "common/error.hpp"
#include "common/text.hpp"

namespace infall::parallel {
namespace {

double count_in(const char* variable) {
  const char* text = std::getenv(variable);
  const double count = parse_number(text != nullptr ? text : "").value_or(0);
  return count < 1e9 ? count : 0;
}

}  // namespace

std::optional<Launch> launch() {
  // Within a job, mpirun starts its daemons with srun, and the ranks inherit the count of those.
  std::vector variables{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
  // A batch script has the job's count too, but is one process.
  if (std::getenv("SLURM_STEP_ID") != nullptr || count_in("SLURM_PROCID") > 0)
    variables.push_back("SLURM_NTASKS");
  for (const char* variable : variables) {
    if (const double count = count_in(variable); count >= 1)
      return Launch{static_cast<int>(count), variable};
  }
  return std::nullopt;
}

void require_all_launched(int ranks) {
  const auto launched = launch();
  if (!launched || launched->processes == ranks) return;
  throw InputError(fmt::format(
      "the launcher started {0} processes, but MPI has joined {1} of them, so they would each make "
      "the whole run. {2} For independent runs, give each {3}=1",
      launched->processes, ranks,
      launched->variable.starts_with("SLURM")
          ? "Try srun --mpi=pmix or --mpi=pmi2, or mpirun in its place."
          : "Use the mpirun of the MPI that Infall was built with.",
      launched->variable));
}

}  // namespace infall::parallel
