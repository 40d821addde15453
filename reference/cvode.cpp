#include "reference/cvode.hpp"

#include <cvode/cvode.h>
#include <fmt/core.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <cmath>
#include <new>

#include "common/error.hpp"

namespace infall::reference {
namespace {

/// Far more than any reference needs; it turns a stalled integration into an error.
constexpr int max_steps = 1'000'000;

std::span<double> elements(N_Vector vector) {
  return {N_VGetArrayPointer(vector), static_cast<std::size_t>(N_VGetLength(vector))};
}

int evaluate(double t, N_Vector y, N_Vector slope, void* equations) {
  const auto out = elements(slope);
  (*static_cast<Cvode::Equations*>(equations))(t, elements(y), out);
  const bool usable =
      std::all_of(out.begin(), out.end(), [](double s) { return std::isfinite(s); });
  return usable ? 0 : 1;
}

void check(int flag) {
  if (flag < 0) throw RunError(fmt::format("CVODE could not be set up: flag {}", flag));
}

template <class Pointer>
Pointer allocated(Pointer pointer) {
  if (pointer == nullptr) throw std::bad_alloc();
  return pointer;
}

}  // namespace

struct Cvode::Handles {
  Equations equations;
  double end = 0;
  int steps = 0;
  SUNContext context = nullptr;
  N_Vector y = nullptr;
  SUNMatrix jacobian = nullptr;
  SUNLinearSolver linear_solver = nullptr;
  void* memory = nullptr;

  Handles() = default;
  Handles(const Handles&) = delete;
  Handles& operator=(const Handles&) = delete;
  ~Handles() {
    CVodeFree(&memory);
    SUNLinSolFree(linear_solver);
    SUNMatDestroy(jacobian);
    N_VDestroy(y);
    SUNContext_Free(&context);
  }
};

Cvode::Cvode(Equations equations, double start, double end, std::span<const double> initial,
             double tolerance)
    : handles_(std::make_unique<Handles>()) {
  Handles& h = *handles_;
  const auto size = static_cast<sunindextype>(initial.size());
  h.equations = std::move(equations);
  h.end = end;
#if SUNDIALS_VERSION_MAJOR >= 7
  check(SUNContext_Create(SUN_COMM_NULL, &h.context));
  check(SUNContext_ClearErrHandlers(h.context));  // We report failures ourselves.
#else
  check(SUNContext_Create(nullptr, &h.context));
#endif
  h.y = allocated(N_VNew_Serial(size, h.context));
  h.jacobian = allocated(SUNDenseMatrix(size, size, h.context));
  h.linear_solver = allocated(SUNLinSol_Dense(h.y, h.jacobian, h.context));
  h.memory = allocated(CVodeCreate(CV_BDF, h.context));
  std::copy(initial.begin(), initial.end(), elements(h.y).begin());
#if SUNDIALS_VERSION_MAJOR < 7
  check(CVodeSetErrFile(h.memory, nullptr));
#endif
  check(CVodeInit(h.memory, evaluate, start, h.y));
  check(CVodeSetUserData(h.memory, &h.equations));
  check(CVodeSStolerances(h.memory, tolerance, 0));
  check(CVodeSetLinearSolver(h.memory, h.linear_solver, h.jacobian));
  // Near a critical point the stiffness changes by decades within a few steps.
  check(CVodeSetLSetupFrequency(h.memory, 1));
  check(CVodeSetJacEvalFrequency(h.memory, 1));
  check(CVodeSetStopTime(h.memory, end));
}

Cvode::~Cvode() = default;

double Cvode::step(std::span<double> y) {
  Handles& h = *handles_;
  if (++h.steps > max_steps) throw RunError(fmt::format("CVODE stalled after {} steps", max_steps));
  double t = 0;
  const int flag = CVode(h.memory, h.end, h.y, &t, CV_ONE_STEP);
  if (flag < 0) throw RunError(fmt::format("CVODE failed at t = {} with flag {}", t, flag));
  std::copy_n(elements(h.y).begin(), y.size(), y.begin());
  return t;
}

}  // namespace infall::reference
