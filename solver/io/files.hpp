// The numbered HDF5 files of a run's folder.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <span>
#include <string_view>

#include "storage/hdf5_file.hpp"

namespace infall::solver {

/// FOLDER/KIND_NNNN.h5
std::filesystem::path numbered_file(const std::filesystem::path& folder, std::string_view kind,
                                    int number);
/// The files of one kind that exist, by number. `suffix` follows the ".h5".
std::map<int, std::filesystem::path> numbered_files(const std::filesystem::path& folder,
                                                    std::string_view kind,
                                                    std::string_view suffix = "");

/// Whether Infall wrote this snapshot or checkpoint. One that is too damaged to tell counts as ours
/// only if it lies `among_own` files.
bool is_own_numbered_file(const std::filesystem::path& path, bool among_own);

/// Has `fill` write a file under another name, and renames it once it is whole and on the disk.
/// Collective.
void write_whole_file(const std::filesystem::path& path,
                      const std::function<void(storage::Hdf5File&)>& fill);

/// From version 4.4, yt follows links and then opens a file in FLASH's layout only if its name is
/// like FLASH's. So this moves a snapshot to such a name, and leaves a link to it. It does nothing
/// where the file system has no links, or that name is the user's.
void link_for_yt(const std::filesystem::path& snapshot);
/// Under both of its names, if it is such a snapshot.
void remove_with_link(const std::filesystem::path& file);

/// Removes what a run that was killed had only begun to write.
void remove_partial_files(const std::filesystem::path& folder);

/// Serial on one rank, which spares it the start-up of MPI-IO.
storage::Access file_access();

/// Calls visit(first index, count) for each stretch of `rows` that lies in one piece in a file, cut
/// to `longest` rows at most.
void for_each_stretch(std::span<const int> rows, std::size_t longest,
                      const std::function<void(std::size_t, std::size_t)>& visit);

}  // namespace infall::solver
