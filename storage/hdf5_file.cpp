#include "storage/hdf5_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>
#ifndef INFALL_WITHOUT_MPI
#include <mpi.h>
#endif

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <exception>
#include <fstream>
#include <limits>

#include "common/error.hpp"
#include "common/platform.hpp"
#include "storage/hdf5_handle.hpp"

namespace infall::storage {
namespace {

using namespace hdf5;

// HDF5 1.10 crashes in its own clean-up if closing a file has failed, as on a full disk. It runs
// that clean-up at exit, and also in MPI_Finalize if MPI started first. Starting it here, before
// main, prevents both; Hdf5File closes all that it opens.
[[maybe_unused]] const bool library_started = H5dont_atexit() >= 0 && H5open() >= 0;

bool has_abandoned = false;

constexpr std::size_t flash_string_length = 80;
/// Ample for a dataset's header, its link and its groups, which take a few hundred bytes.
constexpr std::size_t structure_bytes = 4096;

/// Claims disk space for the first `bytes` of a file, where the file system can do that.
void reserve_space(const std::string& path, std::size_t bytes) {
  const int file = ::open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (file < 0) throw Failure(std::strerror(errno));
  const int error = platform::claim_disk_space(file, bytes);
  ::close(file);
  if (error != 0) throw Failure(std::strerror(error));
}

std::size_t element_count(const Shape& shape, std::size_t first_axis = 0) {
  std::size_t count = 1;
  for (std::size_t axis = first_axis; axis < shape.size(); ++axis) {
    if (__builtin_mul_overflow(count, shape[axis], &count)) throw Failure("its shape is too large");
  }
  return count;
}

Handle make_space(const Shape& shape) {
  const std::vector<hsize_t> lengths(shape.begin(), shape.end());
  return Handle(shape.empty() ? H5Screate(H5S_SCALAR)
                              : H5Screate_simple(lengths.size(), lengths.data(), nullptr));
}

Shape shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  std::vector<hsize_t> lengths(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, lengths.data(), nullptr));
  return {lengths.begin(), lengths.end()};
}

/// Rows of a dataset, as the file and the memory see them.
struct Rows {
  Handle in_file, in_memory;
  std::size_t elements = 0;

  Rows(Shape shape, std::size_t first, std::size_t count) : in_file(make_space(shape)) {
    const std::size_t rows = shape.empty() ? 0 : shape[0];
    if (shape.empty() || first > rows || count > rows - first) {
      throw Failure(fmt::format("it has {} rows, too few for {} from row {}", rows, count, first));
    }
    shape[0] = count;
    elements = element_count(shape);
    in_memory = make_space(shape);
    const std::vector<hsize_t> lengths(shape.begin(), shape.end());
    std::vector<hsize_t> start(shape.size());
    start[0] = first;
    checked(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start.data(), nullptr, lengths.data(),
                                nullptr));
  }
};

void require_count(std::size_t values, const Shape& shape) {
  if (values != element_count(shape)) {
    throw Failure(fmt::format("{} values for a shape of {}", values, element_count(shape)));
  }
}

template <class T>
void require_convertible(hid_t stored_type) {
  const H5T_class_t kind = H5Tget_class(stored_type);
  if (kind != H5T_INTEGER && (kind != H5T_FLOAT || std::is_integral_v<T>)) {
    throw Failure(std::is_integral_v<T> ? "it does not hold integers" : "it does not hold numbers");
  }
}

/// HDF5 itself would only complain of its folder of plug-ins.
void require_filters(hid_t dataset) {
  const Handle properties(H5Dget_create_plist(dataset));
  for (int n = 0; n < checked(H5Pget_nfilters(properties)); ++n) {
    const H5Z_filter_t filter =
        checked(H5Pget_filter2(properties, n, nullptr, nullptr, nullptr, 0, nullptr, nullptr));
    if (H5Zfilter_avail(filter) > 0) continue;
    throw Failure(fmt::format(
        "it is compressed with filter {}, which this HDF5 lacks; store it with gzip", filter));
  }
}

template <class T>
std::vector<T> read_numbers(hid_t dataset, hid_t in_memory, hid_t in_file, std::size_t count) {
  require_convertible<T>(Handle(H5Dget_type(dataset)));
  require_filters(dataset);
  const Handle transfer(H5Pcreate(H5P_DATASET_XFER));
  if constexpr (std::is_integral_v<T>) {
    const auto refuse_clipping = [](H5T_conv_except_t, hid_t, hid_t, void*, void*, void*) {
      return H5T_CONV_ABORT;
    };
    checked(H5Pset_type_conv_cb(transfer, refuse_clipping, nullptr));
  }
  std::vector<T> values(count);
  if (count > 0) {
    checked(H5Dread(dataset, number_type<T>(), in_memory, in_file, transfer, values.data()));
  }
  return values;
}

/// Every element of a dataset as `type`, packed.
std::string read_records(hid_t dataset, hid_t type) {
  std::string bytes(element_count({element_count(shape_of(dataset)), H5Tget_size(type)}), '\0');
  if (!bytes.empty()) checked(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes.data()));
  return bytes;
}

Handle stored_string_type(hid_t dataset) {
  Handle type(H5Dget_type(dataset));
  if (H5Tget_class(type) != H5T_STRING || H5Tis_variable_str(type) != 0) {
    throw Failure("it does not hold fixed-length text");
  }
  return type;
}

std::string padded(std::string text, std::size_t length) {
  if (text.size() > length) throw Failure(fmt::format("\"{}\" is over {} bytes", text, length));
  text.resize(length, '\0');
  return text;
}

std::string unpadded(std::string_view text) {
  text = text.substr(0, text.find('\0'));
  return std::string(text.substr(0, text.find_last_not_of(' ') + 1));
}

template <class T>
Handle list_type() {
  Handle value;
  if constexpr (std::is_same_v<T, std::string>) {
    value = string_type(flash_string_length);
  } else {
    value = Handle(H5Tcopy(number_type<T>()));
  }
  Handle type(H5Tcreate(H5T_COMPOUND, flash_string_length + H5Tget_size(value)));
  checked(H5Tinsert(type, "name", 0, string_type(flash_string_length)));
  checked(H5Tinsert(type, "value", flash_string_length, value));
  return type;
}

#ifdef INFALL_WITHOUT_MPI
// As for the Python package. Collective access is refused when the file is opened.
bool find_rank(int&) { return false; }
void use_mpi_io(hid_t) {}
void share_first_error(int, std::string&) {}
#else
/// False if MPI has not been started.
bool find_rank(int& rank) {
  int mpi_started = 0;
  MPI_Initialized(&mpi_started);
  if (mpi_started != 0) MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return mpi_started != 0;
}

void use_mpi_io(hid_t properties) {
  checked(H5Pset_fapl_mpio(properties, MPI_COMM_WORLD, MPI_INFO_NULL));
  // Only the first rank makes sure of room for the structure, so only it may write that.
  H5AC_cache_config_t cache{};
  cache.version = H5AC__CURR_CACHE_CONFIG_VERSION;
  checked(H5Pget_mdc_config(properties, &cache));
  cache.metadata_write_strategy = H5AC_METADATA_WRITE_STRATEGY__PROCESS_0_ONLY;
  checked(H5Pset_mdc_config(properties, &cache));
}

/// Gives every rank the error of the first rank that has one.
void share_first_error(int rank, std::string& error) {
  constexpr int nobody = std::numeric_limits<int>::max();
  int first = error.empty() ? nobody : rank;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
  if (first == nobody) return;
  int length = static_cast<int>(error.size());
  MPI_Bcast(&length, 1, MPI_INT, first, MPI_COMM_WORLD);
  error.resize(length);
  MPI_Bcast(error.data(), length, MPI_CHAR, first, MPI_COMM_WORLD);
}
#endif

}  // namespace

class Hdf5File::Impl {
 public:
  Impl(const std::filesystem::path& path, Access access, bool for_writing)
      : path_(path.string()), collective_(access == Access::collective), writable_(for_writing) {
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
    if (collective_ && !find_rank(rank_))
      throw RunError(fmt::format("Collective access to {} needs MPI.", path_));
    if (writable_) {
      if (collective_) make_room_together(structure_bytes);
      writing("", [&] {
        file_ = Handle(H5Fcreate(path_.c_str(), H5F_ACC_TRUNC, timeless_properties(H5P_FILE_CREATE),
                                 access_properties()));
      });
    } else {
      reading("",
              [&] { file_ = Handle(H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access_properties())); });
    }
  }

  Impl(const Impl&) = delete;
  Impl& operator=(const Impl&) = delete;

  /// Closing is collective, but an exception may be one rank's alone, and after a failed write
  /// HDF5 can deadlock in closing. So an exception leaves a collective file open until exit.
  ~Impl() {
    if (!collective_ || (std::uncaught_exceptions() == 0 && held_error_.empty())) return;
    for (auto& dataset : created_) dataset.second.release();
    if (file_.release() != H5I_INVALID_HID) has_abandoned = true;
  }

  template <class Action>
  void writing(const std::string& name, const Action& action) const {
    try {
      if (!writable_) throw Failure("it is open for reading only");
      action();
    } catch (const Failure& failure) {
      throw RunError(fmt::format("Cannot write {}: {}.", place(name), failure.what()));
    }
  }

  /// As writing(), for work that can fail on one rank alone.
  template <class Action>
  void writing_alone(const std::string& name, const Action& action) {
    try {
      writing(name, action);
    } catch (const RunError& error) {
      if (held_error_.empty()) held_error_ = error.what();
      if (!collective_ || !writable_) throw;
    }
  }

  template <class Action>
  std::invoke_result_t<Action> reading(const std::string& name, const Action& action) const {
    std::string cause = "it is too large for memory";
    try {
      return action();
    } catch (const Failure& failure) {
      cause = failure.what();
    } catch (const std::bad_alloc&) {
    } catch (const std::length_error&) {
    }
    throw InputError(fmt::format("Cannot read {}: {}.", place(name), cause));
  }

  bool has(const std::string& name) const {
    // H5Lexists takes a missing group on the way to be an error.
    for (auto end = name.find('/', 1); end != std::string::npos; end = name.find('/', end + 1)) {
      if (!has_link(name.substr(0, end))) return false;
    }
    return has_link(name);
  }

  Handle open_dataset(const std::string& name) const {
    if (!has(name)) throw Failure("there is no such dataset");
    return Handle(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
  }

  Handle open_group(const std::string& name) const {
    if (!has(name)) throw Failure("there is no such group");
    return Handle(H5Gopen2(file_, name.c_str(), H5P_DEFAULT));
  }

  Handle open_attribute(const std::string& owner, const std::string& name) const {
    return Handle(H5Aopen_by_name(file_, owner.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
  }

  bool has_attribute(const std::string& owner, const std::string& name) const {
    return has(owner) &&
           checked(H5Aexists_by_name(file_, owner.c_str(), name.c_str(), H5P_DEFAULT)) > 0;
  }

  void create_groups_above(const std::string& name) {
    for (auto end = name.find('/', 1); end != std::string::npos; end = name.find('/', end + 1)) {
      const std::string group = name.substr(0, end);
      if (has_link(group)) continue;
      const Handle made(H5Gcreate2(file_, group.c_str(), H5P_DEFAULT,
                                   timeless_properties(H5P_GROUP_CREATE), H5P_DEFAULT));
    }
  }

  void create_dataset(const std::string& name, hid_t type, const Shape& shape) {
    create_groups_above(name);
    const Handle properties = timeless_properties(H5P_DATASET_CREATE);
    checked(H5Pset_alloc_time(properties, H5D_ALLOC_TIME_EARLY));
    checked(H5Pset_fill_time(properties, H5D_FILL_TIME_NEVER));
    created_.emplace(name, Handle(H5Dcreate2(file_, name.c_str(), type, make_space(shape),
                                             H5P_DEFAULT, properties, H5P_DEFAULT)));
  }

  hid_t created(const std::string& name) const {
    const auto dataset = created_.find(name);
    if (dataset == created_.end()) throw Failure("the dataset has not been created");
    return dataset->second;
  }

  void write_whole(const std::string& name, hid_t type, const Shape& shape, const void* data) {
    writing(name, [&] { create_dataset(name, type, shape); });
    if (rank_ != 0 || element_count(shape) == 0) return;
    writing_alone(
        name, [&] { checked(H5Dwrite(created(name), type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data)); });
  }

  void close() {
    if (!writable_) return;
    if (collective_) {
      // HDF5 will not tell a collective file's size. Closing trims what is claimed in excess.
      std::size_t size = 4 * structure_bytes;
      for (const auto& dataset : created_) {
        size += H5Dget_storage_size(dataset.second) + structure_bytes;
      }
      make_room_together(size);
    }
    const auto attempt = [&](const std::string& name, herr_t status) {
      if (status >= 0 || !held_error_.empty()) return;
      held_error_ = fmt::format("Cannot write {}: {}.", place(name), last_error());
    };
    for (auto& dataset : created_) attempt(dataset.first, H5Dclose(dataset.second.release()));
    attempt("", H5Fclose(file_.release()));
    if (collective_) share_first_error(rank_, held_error_);
    if (!held_error_.empty()) throw RunError(held_error_);
  }

 private:
  std::string place(const std::string& name) const {
    return name.empty() ? path_ : fmt::format("\"{}\" in {}", name, path_);
  }

  bool has_link(const std::string& name) const {
    return checked(H5Lexists(file_, name.c_str(), H5P_DEFAULT)) > 0;
  }

  Handle access_properties() const {
    Handle properties(H5Pcreate(H5P_FILE_ACCESS));
    // The format of HDF5 1.8 is the oldest with checksums on its structure.
    if (writable_) checked(H5Pset_libver_bounds(properties, H5F_LIBVER_V18, H5F_LIBVER_V18));
    // Many cluster file systems have no locks, and no file is read while it is being written.
    checked(H5Pset_file_locking(properties, false, true));
    if (collective_) use_mpi_io(properties);
    return properties;
  }

  /// HDF5 writes a file's structure when it creates and closes it, and its ranks fall out of step
  /// if that fails. So find out first, and throw on all ranks if it would, or if any has failed.
  void make_room_together(std::size_t bytes) {
    if (rank_ == 0) writing_alone("", [&] { reserve_space(path_, bytes); });
    share_first_error(rank_, held_error_);
    if (!held_error_.empty()) throw RunError(held_error_);
  }

  std::string path_;
  bool collective_, writable_;
  int rank_ = 0;
  Handle file_;
  /// Kept open, because opening and closing a dataset that is being written are collective.
  std::map<std::string, Handle> created_;
  std::string held_error_;
};

Hdf5File::Hdf5File(std::unique_ptr<Impl> impl) : impl_(std::move(impl)) {}
Hdf5File::Hdf5File(Hdf5File&&) noexcept = default;
Hdf5File& Hdf5File::operator=(Hdf5File&&) noexcept = default;
Hdf5File::~Hdf5File() = default;

Hdf5File Hdf5File::create(const std::filesystem::path& path, Access access) {
  return Hdf5File(std::make_unique<Impl>(path, access, true));
}

Hdf5File Hdf5File::open(const std::filesystem::path& path, Access access) {
  return Hdf5File(std::make_unique<Impl>(path, access, false));
}

Hdf5File::Impl& Hdf5File::impl() const {
  if (!impl_) throw std::logic_error("An HDF5 file was used after it had been closed.");
  return *impl_;
}

void Hdf5File::close() {
  if (const auto closing = std::move(impl_)) closing->close();
}

template <class T>
void Hdf5File::write(const std::string& name, const Shape& shape, std::span<const T> values) {
  impl().writing(name, [&] {
    require_count(values.size(), shape);
    impl().write_whole(name, number_type<T>(), shape, values.data());
  });
}

template <class T>
void Hdf5File::create_dataset(const std::string& name, const Shape& shape) {
  impl().writing(name, [&] { impl().create_dataset(name, number_type<T>(), shape); });
}

template <class T>
void Hdf5File::write_rows(const std::string& name, std::size_t first_row,
                          std::span<const T> values) {
  if (values.empty()) return;
  impl().writing_alone(name, [&] {
    const hid_t dataset = impl().created(name);
    const Shape whole = shape_of(dataset);
    const std::size_t row_length = element_count(whole, 1);
    if (row_length == 0 || values.size() % row_length != 0) {
      throw Failure(fmt::format("{} values are not whole rows of {}", values.size(), row_length));
    }
    const Rows rows(whole, first_row, values.size() / row_length);
    checked(H5Dwrite(dataset, number_type<T>(), rows.in_memory, rows.in_file, H5P_DEFAULT,
                     values.data()));
  });
}

bool Hdf5File::has(const std::string& name) const {
  return impl().reading(name, [&] { return impl().has(name); });
}

Shape Hdf5File::shape(const std::string& name) const {
  return impl().reading(name, [&] { return shape_of(impl().open_dataset(name)); });
}

template <class T>
std::vector<T> Hdf5File::read(const std::string& name) const {
  return impl().reading(name, [&] {
    const Handle dataset = impl().open_dataset(name);
    return read_numbers<T>(dataset, H5S_ALL, H5S_ALL, element_count(shape_of(dataset)));
  });
}

template <class T>
std::vector<T> Hdf5File::read_rows(const std::string& name, std::size_t first_row,
                                   std::size_t count) const {
  return impl().reading(name, [&] {
    const Handle dataset = impl().open_dataset(name);
    const Rows rows(shape_of(dataset), first_row, count);
    return read_numbers<T>(dataset, rows.in_memory, rows.in_file, rows.elements);
  });
}

void Hdf5File::write_text(const std::string& name, const std::string& text) {
  // With its terminator, because HDF5 has no strings of length zero.
  impl().writing(name,
                 [&] { impl().write_whole(name, string_type(text.size() + 1), {}, text.c_str()); });
}

std::string Hdf5File::read_text(const std::string& name) const {
  return impl().reading(name, [&] {
    const Handle dataset = impl().open_dataset(name);
    if (element_count(shape_of(dataset)) != 1) throw Failure("it is not a single text");
    const std::string text = read_records(dataset, stored_string_type(dataset));
    return text.substr(0, text.find_last_not_of('\0') + 1);
  });
}

void Hdf5File::write_strings(const std::string& name, const std::vector<std::string>& strings) {
  impl().writing(name, [&] {
    std::size_t length = 1;
    for (const std::string& text : strings) length = std::max(length, text.size());
    std::string records;
    for (const std::string& text : strings) records += padded(text, length);
    impl().write_whole(name, string_type(length), {strings.size(), 1}, records.data());
  });
}

std::vector<std::string> Hdf5File::read_strings(const std::string& name) const {
  return impl().reading(name, [&] {
    const Handle dataset = impl().open_dataset(name);
    const Handle type = stored_string_type(dataset);
    const std::string records = read_records(dataset, type);
    const std::size_t length = H5Tget_size(type);
    std::vector<std::string> strings;
    for (std::size_t at = 0; at < records.size(); at += length) {
      strings.push_back(unpadded({&records[at], length}));
    }
    return strings;
  });
}

template <class T>
void Hdf5File::write_list(const std::string& name, const std::map<std::string, T>& entries) {
  impl().writing(name, [&] {
    std::string records;
    for (const auto& entry : entries) {
      records += padded(entry.first, flash_string_length);
      if constexpr (std::is_same_v<T, std::string>) {
        records += padded(entry.second, flash_string_length);
      } else {
        records.append(reinterpret_cast<const char*>(&entry.second), sizeof(T));
      }
    }
    impl().write_whole(name, list_type<T>(), {entries.size()}, records.data());
  });
}

template <class T>
std::map<std::string, T> Hdf5File::read_list(const std::string& name) const {
  return impl().reading(name, [&] {
    const Handle dataset = impl().open_dataset(name);
    const Handle stored(H5Dget_type(dataset));
    const Handle type = list_type<T>();
    // HDF5 would leave a missing member as it found it, and round a real value to an integer.
    const int value_index = H5Tget_member_index(stored, "value");
    if (value_index < 0 || H5Tget_member_index(stored, "name") < 0 ||
        H5Tget_member_class(stored, value_index) != H5Tget_member_class(type, 1)) {
      throw Failure("it is not a (name, value) list of the expected type");
    }
    const std::string records = read_records(dataset, type);
    std::map<std::string, T> entries;
    for (std::size_t at = 0; at < records.size(); at += H5Tget_size(type)) {
      T& value = entries[unpadded({&records[at], flash_string_length})];
      if constexpr (std::is_same_v<T, std::string>) {
        value = unpadded({&records[at + flash_string_length], flash_string_length});
      } else {
        std::memcpy(&value, &records[at + flash_string_length], sizeof(T));
      }
    }
    return entries;
  });
}

template <class T>
void Hdf5File::write_attribute(const std::string& group, const std::string& name,
                               const Shape& shape, std::span<const T> values) {
  const std::string whole_name = fmt::format("{}/{}", group, name);
  impl().writing(whole_name, [&] {
    require_count(values.size(), shape);
    impl().create_groups_above(whole_name);
    const Handle attribute(H5Acreate2(impl().open_group(group), name.c_str(), number_type<T>(),
                                      make_space(shape), H5P_DEFAULT, H5P_DEFAULT));
    checked(H5Awrite(attribute, number_type<T>(), values.data()));
  });
}

template <class T>
std::vector<T> Hdf5File::read_attribute(const std::string& group, const std::string& name,
                                        std::size_t count) const {
  return impl().reading(fmt::format("{}/{}", group, name), [&] {
    const Handle owner = impl().open_group(group);
    if (checked(H5Aexists(owner, name.c_str())) == 0) throw Failure("there is no such attribute");
    const Handle attribute(H5Aopen(owner, name.c_str(), H5P_DEFAULT));
    const auto stored = checked(H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))));
    if (std::cmp_not_equal(stored, count)) {
      throw Failure(fmt::format("it has {} values, not {}", stored, count));
    }
    require_convertible<T>(Handle(H5Aget_type(attribute)));
    std::vector<T> values(count);
    checked(H5Aread(attribute, number_type<T>(), values.data()));
    // HDF5 clips an attribute's integers without a word, but as reals they are all in range.
    std::vector<double> reals(count);
    checked(H5Aread(attribute, H5T_NATIVE_DOUBLE, reals.data()));
    const auto same = [](T value, double real) { return static_cast<double>(value) == real; };
    if (std::is_integral_v<T> && !std::ranges::equal(values, reals, same)) {
      throw Failure("a value is out of range");
    }
    return values;
  });
}

std::size_t Hdf5File::attribute_size(const std::string& owner, const std::string& name) const {
  return impl().reading(fmt::format("{}/{}", owner, name), [&]() -> std::size_t {
    if (!impl().has_attribute(owner, name)) return 0;
    return checked(
        H5Sget_simple_extent_npoints(Handle(H5Aget_space(impl().open_attribute(owner, name)))));
  });
}

std::string Hdf5File::read_text_attribute(const std::string& owner, const std::string& name) const {
  return impl().reading(fmt::format("{}/{}", owner, name), [&] {
    const Handle attribute = impl().open_attribute(owner, name);
    const Handle type(H5Aget_type(attribute));
    if (H5Tget_class(type) != H5T_STRING || attribute_size(owner, name) != 1)
      throw Failure("it is not a single text");
    if (H5Tis_variable_str(type) > 0) {
      char* text = nullptr;
      checked(H5Aread(attribute, type, static_cast<void*>(&text)));
      const std::unique_ptr<char, herr_t (*)(void*)> owned(text, H5free_memory);
      return unpadded(text != nullptr ? text : "");
    }
    std::string text(H5Tget_size(type), '\0');
    checked(H5Aread(attribute, type, text.data()));
    return unpadded(text);
  });
}

std::vector<std::string> Hdf5File::members() const {
  return impl().reading("", [&] {
    std::vector<std::string> names;
    const auto add = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
      static_cast<std::vector<std::string>*>(list)->emplace_back(name);
      return 0;
    };
    checked(H5Literate(impl().open_group("/"), H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names));
    return names;
  });
}

bool Hdf5File::has_abandoned_file() { return has_abandoned; }

bool Hdf5File::is_hdf5(const std::filesystem::path& path) {
  std::error_code unreadable;
  if (!std::filesystem::is_regular_file(path, unreadable)) return false;  // a pipe can be read once
  std::string start(8, ' ');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == "\x89HDF\r\n\x1a\n";
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define INFALL_NUMBER_FUNCTIONS(T)                                                                 \
  template void Hdf5File::write<T>(const std::string&, const Shape&, std::span<const T>);          \
  template void Hdf5File::create_dataset<T>(const std::string&, const Shape&);                     \
  template void Hdf5File::write_rows<T>(const std::string&, std::size_t, std::span<const T>);      \
  template std::vector<T> Hdf5File::read<T>(const std::string&) const;                             \
  template std::vector<T> Hdf5File::read_rows<T>(const std::string&, std::size_t, std::size_t)     \
      const;                                                                                       \
  template void Hdf5File::write_attribute<T>(const std::string&, const std::string&, const Shape&, \
                                             std::span<const T>);                                  \
  template std::vector<T> Hdf5File::read_attribute<T>(const std::string&, const std::string&,      \
                                                      std::size_t) const;
#define INFALL_LIST_FUNCTIONS(T)                                                              \
  template void Hdf5File::write_list<T>(const std::string&, const std::map<std::string, T>&); \
  template std::map<std::string, T> Hdf5File::read_list<T>(const std::string&) const;
// NOLINTEND(bugprone-macro-parentheses)

INFALL_NUMBER_FUNCTIONS(double)
INFALL_NUMBER_FUNCTIONS(std::int32_t)
INFALL_NUMBER_FUNCTIONS(std::int64_t)
INFALL_NUMBER_FUNCTIONS(std::uint64_t)
INFALL_LIST_FUNCTIONS(double)
INFALL_LIST_FUNCTIONS(std::int32_t)
INFALL_LIST_FUNCTIONS(std::string)

}  // namespace infall::storage
