// Private to storage/: HDF5's identifiers, types and errors as C++ values.
#pragma once

#include <hdf5.h>

#include <cstdint>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>

namespace infall::storage::hdf5 {

/// A bare cause. Hdf5File adds the file and dataset, and rethrows it as RunError or InputError.
class Failure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The innermost entry of the error stack, or only the system's message if it quotes one.
inline std::string last_error() {
  std::string text;
  const auto keep_first = [](unsigned depth, const H5E_error2_t* error, void* out) -> herr_t {
    if (depth == 0 && error->desc != nullptr) *static_cast<std::string*>(out) = error->desc;
    return 0;
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_first, &text);
  const std::string marker = "error message = '";
  if (const auto at = text.find(marker); at != std::string::npos) {
    text.erase(0, at + marker.size());
    return text.substr(0, text.find('\''));
  }
  return text.empty() ? "HDF5 gave no cause" : text;
}

template <class Status>
Status checked(Status status) {
  if (status < 0) throw Failure(last_error());
  return status;
}

/// Owns an identifier of any kind.
class Handle {
 public:
  Handle() = default;
  explicit Handle(hid_t id) : id_(checked(id)) {}
  Handle(Handle&& other) noexcept : id_(other.release()) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(id_, other.id_);
    return *this;
  }
  ~Handle() {
    if (id_ != H5I_INVALID_HID) H5Idec_ref(id_);
  }

  operator hid_t() const { return id_; }
  hid_t release() { return std::exchange(id_, H5I_INVALID_HID); }

 private:
  hid_t id_ = H5I_INVALID_HID;
};

template <class T>
hid_t number_type() {
  if constexpr (std::is_same_v<T, double>) return H5T_NATIVE_DOUBLE;
  if constexpr (std::is_same_v<T, std::int32_t>) return H5T_NATIVE_INT32;
  if constexpr (std::is_same_v<T, std::int64_t>) return H5T_NATIVE_INT64;
  if constexpr (std::is_same_v<T, std::uint64_t>) return H5T_NATIVE_UINT64;
}

inline Handle string_type(std::size_t length) {
  Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, length));
  checked(H5Tset_strpad(type, H5T_STR_NULLPAD));
  return type;
}

/// Creation properties without timestamps, so that equal contents give equal files.
inline Handle timeless_properties(hid_t property_class) {
  Handle properties(H5Pcreate(property_class));
  checked(H5Pset_obj_track_times(properties, false));
  return properties;
}

}  // namespace infall::storage::hdf5
