#include "problems/methods/cases.hpp"

#include "common/text.hpp"
#include "problems/methods/problem.hpp"

namespace infall::problems::methods {
namespace {

Case stored_case(Parameters copy) { return read_case(copy); }

}  // namespace

Case read_case(Parameters& p) {
  const std::string name = p.stored_text("run.case");
  if (name == "sod") return Tube::sod(p);
  if (name == "isothermal-shock") return Tube::isothermal_shock(p);
  if (name == "sound-wave") return Wave::sound(p);
  if (name == "jeans-wave" || name == "jeans-growth") return Wave::jeans(p);
  if (name == "poisson-sphere" || name == "poisson-face") return Poisson::sphere(p);
  if (name == "poisson-mode") return Poisson::mode();
  if (name == "free-fall") return FreeFall();
  if (name == "contact") return Contact(p);
  if (name == "colliding-flows") return CollidingFlows(p);
  if (name == "moving-sink") return MovingSink(p);
  throw InputError("run.case = " + excerpt(name) + " is not a case of infall-methods");
}

std::vector<cli::Companion> companions(const Parameters& resolved) {
  return std::visit([&](const auto& test) { return test.companions(resolved); },
                    stored_case(resolved));
}

cli::Verdict check(const verify::RunFolder& run) {
  return std::visit([&](const auto& test) { return test.check(run); }, stored_case(run.config()));
}

std::vector<cli::Drawing> figures(const verify::RunFolder& run) {
  const auto draw = [&run] {
    return std::visit([&](const auto& test) { return test.figure(run); },
                      stored_case(run.config()));
  };
  return {{run.config().stored_text("run.case"), draw}};
}

}  // namespace infall::problems::methods
