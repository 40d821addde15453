#include "common/fourier.hpp"

#include <fftw3.h>

#include <new>

namespace infall {

void fourier_transform(std::vector<std::complex<double>>& values, int n, int sign) {
  auto* data = reinterpret_cast<fftw_complex*>(values.data());
  // Otherwise the plan would depend on where the vector happens to lie.
  fftw_plan plan = fftw_plan_dft_3d(n, n, n, data, data, sign, FFTW_ESTIMATE | FFTW_UNALIGNED);
  fftw_execute(plan);
  fftw_destroy_plan(plan);
}

struct RealTransform::Plans {
  double* values = nullptr;
  fftw_plan forward = nullptr, backward = nullptr;
};

RealTransform::RealTransform(const std::array<int, 3>& cells, bool periodic)
    : plans_(std::make_unique<Plans>()) {
  plans_->values = fftw_alloc_real(std::size_t{1} * cells[0] * cells[1] * cells[2]);
  if (plans_->values == nullptr) throw std::bad_alloc();
  const auto plan = [&](fftw_r2r_kind kind) {
    return fftw_plan_r2r_3d(cells[2], cells[1], cells[0], values(), values(), kind, kind, kind,
                            FFTW_ESTIMATE);
  };
  plans_->forward = plan(periodic ? FFTW_R2HC : FFTW_RODFT10);
  plans_->backward = plan(periodic ? FFTW_HC2R : FFTW_RODFT01);
}

RealTransform::~RealTransform() {
  fftw_destroy_plan(plans_->forward);
  fftw_destroy_plan(plans_->backward);
  fftw_free(plans_->values);
}

double* RealTransform::values() { return plans_->values; }
void RealTransform::forward() { fftw_execute(plans_->forward); }
void RealTransform::backward() { fftw_execute(plans_->backward); }

}  // namespace infall
