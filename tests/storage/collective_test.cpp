// Runs on three ranks.
#include <mpi.h>

#include "common/error.hpp"
#include "storage/hdf5_file.hpp"
#include "tests/common/test_support.hpp"

namespace infall::storage {
namespace {

using namespace test;
using testing::ElementsAre;

class Collective : public testing::Test {
 protected:
  void SetUp() override {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    path = folder / "shared.h5";
    path.resize(4096);
    MPI_Bcast(path.data(), static_cast<int>(path.size()), MPI_CHAR, 0, MPI_COMM_WORLD);
    path.resize(path.find('\0'));
  }
  void TearDown() override { MPI_Barrier(MPI_COMM_WORLD); }

  ScratchFolder folder;
  std::string path;
  int rank = 0;
};

TEST_F(Collective, RanksWriteDifferentNumbersOfPieces) {
  auto file = Hdf5File::create(path, Access::collective);
  file.create_dataset<double>("mesh/rows", {3, 2});
  if (rank == 1) file.write_rows<double>("mesh/rows", 1, std::vector{3.0, 4.0});
  if (rank == 2) {
    file.write_rows<double>("mesh/rows", 2, std::vector{5.0, 6.0});
    file.write_rows<double>("mesh/rows", 0, std::vector{1.0, 2.0});
  }
  file.write<double>("empty", {0, 9}, {});
  file.write_text("text", "words");
  file.write_list<double>("real scalars", {{"time", 2.5}});
  file.close();
  EXPECT_LT(std::filesystem::file_size(path), 8192U) << "The space claimed was not given back.";

  for (const Access access : {Access::collective, Access::serial}) {
    const auto input = Hdf5File::open(path, access);
    EXPECT_THAT(input.read<double>("mesh/rows"), ElementsAre(1, 2, 3, 4, 5, 6));
    if (rank == 1) {
      EXPECT_THAT(input.read_rows<double>("mesh/rows", 2, 1), ElementsAre(5, 6));
    }
    EXPECT_THAT(input.shape("empty"), ElementsAre(0, 9));
    EXPECT_EQ(input.read_text("text"), "words");
    EXPECT_EQ(input.read_list<double>("real scalars").at("time"), 2.5);
  }
}

TEST_F(Collective, OneRanksFailureReachesAllAtClose) {
  auto file = Hdf5File::create(path, Access::collective);
  file.create_dataset<double>("rows", {100000});
  if (rank == 2) {
    const FileSizeLimit limit(10000);
    file.write_rows<double>("rows", 0, std::vector<double>(100000, 1.0));
  }
  file.write_text("later", "still in step");
  expect_mentions(message_of<RunError>([&] { file.close(); }), {"\"rows\"", "shared.h5"});
}

TEST_F(Collective, ClosingNeedsNoWriteByLaterRanks) {
  auto file = Hdf5File::create(path, Access::collective);
  for (int i = 0; i < 20; ++i) file.write_text(std::to_string(i), "words");
  {
    const FileSizeLimit limit(rank == 2 ? 0 : 1 << 20);
    file.close();
  }
  EXPECT_EQ(Hdf5File::open(path, Access::collective).read_text("19"), "words");
}

TEST_F(Collective, AFullDiskThrowsOnAllRanks) {
  // Room for nothing, for some of the values, and for the values but not all of the structure.
  for (const rlim_t room : {0, 10000, 250000}) {
    const std::string message = message_of<RunError>([&] {
      const FileSizeLimit limit(room);
      auto file = Hdf5File::create(path + std::to_string(room), Access::collective);
      file.create_dataset<double>("rows", {3, 10000});
      file.write_rows<double>("rows", rank, std::vector<double>(10000, 1.0));
      for (int i = 0; i < 100; ++i) file.create_dataset<double>(std::to_string(i), {0});
      file.close();
    });
    expect_mentions(message, {"shared.h5"});
  }
}

TEST_F(Collective, MissingOrDamagedFilesThrowOnAllRanks) {
  EXPECT_THROW(Hdf5File::create(path + "/absent/a.h5", Access::collective), RunError);
  EXPECT_THROW(Hdf5File::open(path, Access::collective), InputError);
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank == 0) folder.write("shared.h5", std::string(5000, 'x'));
  MPI_Barrier(MPI_COMM_WORLD);
  EXPECT_THROW(Hdf5File::open(path, Access::collective), InputError);
}

}  // namespace
}  // namespace infall::storage

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  testing::InitGoogleTest(&argc, argv);
  const int status = RUN_ALL_TESTS();
  MPI_Finalize();
  return status;
}
