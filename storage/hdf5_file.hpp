// An owning wrapper over HDF5, which appears nowhere else.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace infall::storage {

enum class Access {
  serial,     ///< This process alone. MPI need not be initialised.
  collective  ///< MPI-IO on MPI_COMM_WORLD.
};

/// The length of each axis, slowest first. Lengths may be zero; no axes at all is a single value.
using Shape = std::vector<std::size_t>;

/// Numbers are double, std::int32_t, std::int64_t or std::uint64_t. A name such as "sinks/mass"
/// makes its groups. Writing throws RunError and reading InputError; both name file and dataset.
///
/// With collective access every rank makes the same calls with the same arguments in the same
/// order, except for write_rows() and the reading functions, which are independent. A rank that
/// threw alone would leave the others waiting, so a failure to store data is held back until
/// close(), which throws it on every rank.
///
/// Files hold no timestamps. Their structure carries checksums, so damage to it is reported; the
/// values in a dataset carry none.
class Hdf5File {
 public:
  /// Replaces any file at `path`.
  static Hdf5File create(const std::filesystem::path& path, Access access);
  /// For reading only.
  static Hdf5File open(const std::filesystem::path& path, Access access);

  Hdf5File(Hdf5File&&) noexcept;
  Hdf5File& operator=(Hdf5File&&) noexcept;
  /// Closes the file but cannot report a failure: writers must call close(). During an exception
  /// a collective file is left open instead, so that a rank never waits here for the others.
  ~Hdf5File();

  /// A file that is being written is whole only once this has returned.
  void close();

  /// Small data that every rank holds; one of them writes it.
  template <class T>
  void write(const std::string& name, const Shape& shape, std::span<const T> values);
  template <class T>
  void create_dataset(const std::string& name, const Shape& shape);
  /// Whole rows along the first axis of a dataset from create_dataset(). A rank may call this any
  /// number of times, or not at all.
  template <class T>
  void write_rows(const std::string& name, std::size_t first_row, std::span<const T> values);

  bool has(const std::string& name) const;
  Shape shape(const std::string& name) const;
  /// Converts from the stored type, but refuses to turn reals into integers or to clip a value.
  template <class T>
  std::vector<T> read(const std::string& name) const;
  template <class T>
  std::vector<T> read_rows(const std::string& name, std::size_t first_row, std::size_t count) const;

  void write_text(const std::string& name, const std::string& text);
  std::string read_text(const std::string& name) const;

  /// Fixed-length strings of shape [n, 1], like FLASH's "unknown names".
  void write_strings(const std::string& name, const std::vector<std::string>& strings);
  /// Without the trailing blanks that FLASH pads with.
  std::vector<std::string> read_strings(const std::string& name) const;

  /// FLASH's (name, value) lists, such as "real scalars". T is std::int32_t, double or std::string;
  /// names and string values have at most 80 bytes.
  template <class T>
  void write_list(const std::string& name, const std::map<std::string, T>& entries);
  template <class T>
  std::map<std::string, T> read_list(const std::string& name) const;

  /// An attribute of a group, such as Gadget's "Header". Writing makes the group if need be.
  template <class T>
  void write_attribute(const std::string& group, const std::string& name, const Shape& shape,
                       std::span<const T> values);
  /// Converts as read() does, and refuses an attribute that has not `count` values.
  template <class T>
  std::vector<T> read_attribute(const std::string& group, const std::string& name,
                                std::size_t count) const;
  /// The number of values in an attribute of a group or a dataset; 0 if there is no such thing.
  std::size_t attribute_size(const std::string& owner, const std::string& name) const;
  std::string read_text_attribute(const std::string& owner, const std::string& name) const;

  /// The names of the datasets and groups in the root.
  std::vector<std::string> members() const;
  /// Whether a failure has left a collective file open. MPI cannot be finalised after that.
  static bool has_abandoned_file();
  /// False for any other file, and if there is none.
  static bool is_hdf5(const std::filesystem::path& path);

 private:
  class Impl;
  explicit Hdf5File(std::unique_ptr<Impl> impl);
  Impl& impl() const;

  std::unique_ptr<Impl> impl_;
};

}  // namespace infall::storage
