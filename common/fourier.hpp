// Fast Fourier transforms in three dimensions, x fastest and not normalised. FFTW appears nowhere
// else. Plans are estimated, not measured, so every run and rank gets the same last bits.
#pragma once

#include <array>
#include <complex>
#include <memory>
#include <vector>

namespace infall {

/// Replaces n³ values by Σ value · exp(sign · 2πi k·x / n).
void fourier_transform(std::vector<std::complex<double>>& values, int n, int sign);

/// The wave number of index i in such a transform.
inline int wave_number(int i, int n) { return i <= n / 2 ? i : i - n; }

/// A real transform, in place, into the modes of a periodic box or of one with zero on its walls.
class RealTransform {
 public:
  RealTransform(const std::array<int, 3>& cells, bool periodic);
  ~RealTransform();

  double* values();
  void forward();
  void backward();

 private:
  struct Plans;
  std::unique_ptr<Plans> plans_;
};

}  // namespace infall
