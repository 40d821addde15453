#include "python/bindings/references.hpp"

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "reference/alfven_damping.hpp"
#include "reference/bondi.hpp"
#include "reference/c_shock.hpp"
#include "reference/evrard.hpp"
#include "reference/free_fall.hpp"
#include "reference/friction.hpp"
#include "reference/kepler.hpp"
#include "reference/lane_emden.hpp"
#include "reference/larson_penston.hpp"
#include "reference/mhd_riemann.hpp"
#include "reference/pythagorean.hpp"
#include "reference/riemann.hpp"
#include "reference/shu.hpp"
#include "reference/softened_orbit.hpp"
#include "reference/spherical_collapse.hpp"

namespace infall::python {
namespace {

namespace py = pybind11;
using namespace py::literals;
using namespace reference;

using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Triple = std::array<double, 3>;

/// Fills an array of shape (columns, *places.shape); `row` writes one place's values.
Array tabulate(const Array& places, py::ssize_t columns,
               const std::function<void(double place, double* values)>& row) {
  std::vector<py::ssize_t> shape{columns};
  shape.insert(shape.end(), places.shape(), places.shape() + places.ndim());
  Array table(shape);
  const py::ssize_t count = places.size();
  const double* in = places.data();
  double* out = table.mutable_data();
  std::vector<double> values(columns);
  for (py::ssize_t i = 0; i < count; ++i) {
    if (i % 1024 == 0 && PyErr_CheckSignals() != 0) throw py::error_already_set();
    row(in[i], values.data());
    for (py::ssize_t column = 0; column < columns; ++column)
      out[column * count + i] = values[column];
  }
  return table;
}

/// Turns a function from one double to a std::array into a Python function of an array.
template <class Function>
py::cpp_function profile(Function function) {
  return py::cpp_function([function](const Array& places) {
    return tabulate(places, std::tuple_size_v<decltype(function(0.0))>,
                    [&](double x, double* values) { std::ranges::copy(function(x), values); });
  });
}

Vec3 vector(const Triple& v) { return {v[0], v[1], v[2]}; }
Triple triple(const Vec3& v) { return {v.x, v.y, v.z}; }
std::array<double, 2> row(const Estimate& estimate) { return {estimate.value, estimate.error}; }
std::array<double, 6> row(const RelativeState& state) {
  const auto [r, v] = state;
  return {r.x, r.y, r.z, v.x, v.y, v.z};
}
std::optional<std::array<double, 2>> row(const std::optional<Estimate>& estimate) {
  return estimate ? std::optional(row(*estimate)) : std::nullopt;
}

py::dict shu(double A) {
  const ShuSolution solution(A);
  return py::dict("m0"_a = solution.m0(), "error"_a = solution.error(),
                  "edge_signal_arrival"_a = solution.edge_signal_arrival(),
                  "at"_a = profile([solution](double x) {
                    const ShuPoint point = solution.at(x);
                    return std::array{point.alpha, point.v, point.m};
                  }));
}

py::dict larson_penston() {
  const LarsonPenston flow;
  const auto side = [flow](auto member) {
    return profile([flow, member](double x) {
      const LarsonPenston::Point point = (flow.*member)(x);
      return std::array{point.alpha, point.v, point.m};
    });
  };
  return py::dict("m0"_a = flow.m0(), "central_density"_a = flow.central_density(),
                  "A"_a = flow.A(), "velocity"_a = flow.velocity(),
                  "sonic_point"_a = flow.sonic_point(), "error"_a = flow.error(),
                  "before"_a = side(&LarsonPenston::before),
                  "after"_a = side(&LarsonPenston::after));
}

py::dict lane_emden() {
  const LaneEmden sphere;
  return py::dict("critical_radius"_a = sphere.critical_radius(), "error"_a = sphere.error(),
                  "at"_a = profile([sphere](double xi) {
                    return std::array{sphere.density(xi), sphere.mass(xi)};
                  }));
}

py::dict bonnor_ebert(double xi_max, double overdensity, double sink_radius) {
  const SphericalCollapse collapse({xi_max, overdensity, sink_radius});
  return py::dict("cloud_mass"_a = collapse.cloud_mass(), "end_time"_a = collapse.end_time(),
                  "formation_time"_a = row(collapse.formation_time()),
                  "peak_contrast"_a = collapse.peak_contrast(), "error"_a = collapse.error(),
                  "time_of_contrast"_a = profile([collapse](double contrast) {
                    return row(collapse.time_of_contrast(contrast).value_or(Estimate{NAN, NAN}));
                  }),
                  "at"_a = profile([collapse](double tau) {
                    return std::array{collapse.central_mass(tau), collapse.mass_within_sink(tau)};
                  }));
}

py::dict free_fall(double density) {
  return py::dict("time"_a = free_fall_time(density),
                  "radius"_a = profile([](double time) { return row(free_fall_radius(time)); }));
}

py::dict evrard(double time) {
  const EvrardCollapse collapse(time);
  return py::dict(
      "shock_radius"_a = collapse.shock_radius(), "energy_error"_a = collapse.energy_error(),
      "mass_error"_a = collapse.mass_error(),
      "energies"_a = profile([collapse](double t) {
        const EvrardEnergies now = collapse.energies(t);
        return std::array{now.kinetic, now.thermal, now.potential};
      }),
      "at"_a = profile([collapse](double radius) {
        const EvrardPoint point = collapse.at(radius);
        return std::array{point.density, point.velocity, point.pressure, point.enclosed_mass};
      }));
}

py::dict bondi(double gamma) {
  const BondiFlow flow(gamma);
  return py::dict("lambda"_a = flow.lambda(), "sonic_radius"_a = flow.sonic_radius(),
                  "error"_a = flow.error(), "at"_a = profile([flow](double x) {
                                              const BondiPoint point = flow.at(x);
                                              return std::array{point.density, point.speed};
                                            }));
}

py::dict friction(double mach) {
  const auto wake = [mach](double ahead, double aside) {
    return wake_overdensity(mach, ahead, aside);
  };
  return py::dict(
      "drag"_a = profile([mach](double path) { return row(friction_of_wake(mach, path)); }),
      "wake"_a = py::cpp_function(py::vectorize(wake)));
}

std::array<double, 6> launch(double mass1, double mass2, double separation, double angle) {
  return row(launch_at_circular_speed(mass1, mass2, separation, angle));
}

py::dict kepler(double mass1, double mass2, const Triple& position, const Triple& velocity) {
  const KeplerOrbit orbit(mass1, mass2, {vector(position), vector(velocity)});
  const OrbitalElements& elements = orbit.elements();
  return py::dict("semi_major_axis"_a = elements.semi_major_axis,
                  "eccentricity"_a = elements.eccentricity, "period"_a = elements.period,
                  "periapsis"_a = elements.periapsis,
                  "periapsis_direction"_a = triple(elements.periapsis_direction),
                  "error"_a = profile([orbit](double t) { return std::array{orbit.error(t)}; }),
                  "at"_a = profile([orbit](double t) { return row(orbit.at(t)); }));
}

py::dict softened_orbit(double mass1, double mass2, double softening_radius, const Triple& position,
                        const Triple& velocity) {
  const SoftenedOrbit orbit(mass1, mass2, softening_radius);
  const RelativeState start{vector(position), vector(velocity)};
  const auto evolve = [orbit, start](const Array& times) {
    const OrbitHistory history = orbit.evolve(start, {times.data(), std::size_t(times.size())});
    auto state = history.states.begin();
    const auto next = [&](double, double* values) { std::ranges::copy(row(*state++), values); };
    return std::pair(tabulate(times, 6, next), history.error);
  };
  const auto period = [orbit, start] { return row(orbit.radial_period(norm(start.position))); };
  return py::dict("energy"_a = orbit.energy(start), "evolve"_a = py::cpp_function(evolve),
                  "radial_period"_a = py::cpp_function(period));
}

py::dict pythagorean(double end_time) {
  const PythagoreanOrbit orbit(std::max(end_time, PythagoreanOrbit::min_end_time));
  const auto& pass = orbit.closest_pass();
  const auto& escape = orbit.escape();
  const auto& binary = orbit.binary();
  return py::dict(
      "masses"_a = PythagoreanOrbit::masses, "end_time"_a = orbit.end_time(),
      "closest"_a = std::tuple(pass.time, pass.distance, pass.pair),
      "escape"_a = std::tuple(escape.body, escape.time, escape.speed),
      "binary"_a = std::tuple(binary.semi_major_axis, binary.eccentricity, binary.period),
      "error"_a = profile([orbit](double t) { return std::array{orbit.error(t)}; }),
      "at"_a = profile([orbit](double t) {
        const ThreeBodies bodies = orbit.at(t);
        std::array<double, 18> values{};
        for (int i = 0; i < 9; ++i) {
          values[i] = bodies.position[i / 3][i % 3];
          values[9 + i] = bodies.velocity[i / 3][i % 3];
        }
        return values;
      }));
}

py::dict riemann(const Triple& left, const Triple& right, double gamma) {
  const auto gas = [](const Triple& v) { return GasState{v[0], v[1], v[2]}; };
  const auto values = [](const GasState& s) { return Triple{s.density, s.velocity, s.pressure}; };
  const RiemannSolution solution(gas(left), gas(right), gamma);
  return py::dict(
      "star_left"_a = values(solution.star_left()), "star_right"_a = values(solution.star_right()),
      "left_front"_a = solution.left_front(), "right_front"_a = solution.right_front(),
      "error"_a = solution.error(),
      "at"_a = profile([solution, values](double speed) { return values(solution.at(speed)); }));
}

/// Density, velocity, pressure and field.
using MagnetisedRow = std::array<double, 8>;

py::dict mhd_riemann(const MagnetisedRow& left, const MagnetisedRow& right, double gamma) {
  const auto gas = [](const MagnetisedRow& v) {
    return MagnetisedState{v[0], {v[1], v[2], v[3]}, v[4], {v[5], v[6], v[7]}};
  };
  const MhdRiemannSolution solution(gas(left), gas(right), gamma);
  std::vector<std::pair<double, double>> waves;
  for (const auto& wave : solution.waves()) waves.emplace_back(wave.from, wave.to);
  return py::dict("waves"_a = waves, "error"_a = solution.error(),
                  "at"_a = profile([solution](double speed) {
                    const auto [density, v, pressure, b] = solution.at(speed);
                    return MagnetisedRow{density, v.x, v.y, v.z, pressure, b.x, b.y, b.z};
                  }));
}

py::dict c_shock(double mach, double alfven_mach, double angle, double ion_exponent) {
  const CShock shock({mach, alfven_mach, angle, ion_exponent});
  return py::dict("compression"_a = shock.downstream().density, "thickness"_a = shock.thickness(),
                  "error"_a = shock.error(),
                  "at"_a = profile([shock](double x) {
                    const auto [density, v, b] = shock.at(x);
                    return std::array{density, v.x, v.y, v.z, b.x, b.y, b.z};
                  }));
}

py::dict alfven_damping(double alfven_speed, double collision_rate, double wave_number) {
  const DampedAlfvenWave wave(alfven_speed, collision_rate, wave_number);
  return py::dict("frequency"_a = wave.frequency(), "error"_a = wave.error(),
                  "field_over_velocity"_a = wave.field_over_velocity());
}

}  // namespace

void bind_references(py::module_& module) {
  module.def("shu", shu)
      .def("larson_penston", larson_penston)
      .def("lane_emden", lane_emden)
      .def("bonnor_ebert", bonnor_ebert)
      .def("free_fall", free_fall)
      .def("evrard", evrard)
      .def("bondi", bondi)
      .def("friction", friction)
      .def("launch", launch)
      .def("kepler", kepler)
      .def("softened_orbit", softened_orbit)
      .def("pythagorean", pythagorean)
      .def("riemann", riemann)
      .def("mhd_riemann", mhd_riemann)
      .def("c_shock", c_shock)
      .def("alfven_damping", alfven_damping);
}

}  // namespace infall::python
