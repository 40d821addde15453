#include "verify/gas/snapshot.hpp"

#include "verify/gas/gas_reader.hpp"

namespace infall::verify {

Snapshot::Snapshot(std::filesystem::path file)
    : path_(std::move(file)), reader_(reading::GasReader::open(path_)) {}

Snapshot::Snapshot(std::filesystem::path file, std::shared_ptr<const reading::GasReader> reader)
    : path_(std::move(file)), reader_(std::move(reader)) {}

double Snapshot::time() const { return reader_->contents().time; }
const Box& Snapshot::box() const { return reader_->contents().box; }
const Vec3& Snapshot::periods() const { return reader_->contents().periods; }
const std::vector<SnapshotSink>& Snapshot::sinks() const { return reader_->contents().sinks; }
bool Snapshot::has_particles() const { return reader_->contents().has_particles; }
bool Snapshot::has_magnetic_field() const { return reader_->contents().has_magnetic_field; }
double Snapshot::finest_cell_size() const { return reader_->finest_cell_size(); }

void Snapshot::for_each_cell(const std::function<void(const Cell&)>& visit) const {
  reader_->for_each_cell(std::nullopt, visit);
}

void Snapshot::for_each_cell(const Box& region,
                             const std::function<void(const Cell&)>& visit) const {
  reader_->for_each_cell(region, visit);
}

}  // namespace infall::verify
