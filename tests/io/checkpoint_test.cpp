#include "io/checkpoint.hpp"

#include <csignal>

#include "support.hpp"

namespace specbundle::test {
namespace {

/// What tests/data/checkpoint-v1 holds. That file and these values never change.
Problem stored_problem() {
  return {{2}, {{{0, 1, -0.25}}, {{2, Vector{{1.0, 3.0}}}}}, {{{{{0, 0, 1}, {1, 1, 1}}}, Sense::equal, 2}}};
}
Point stored_point() {
  return {Vector{{0.5, -1.25}}, Factor{{1, 0, 0.125}, {-1, 2, 3}}, {{{{{0, 1, 0.5}}}, Sense::at_least, -1}}, 4};
}

void save(const std::string& path, const Point& point) {
  io::OutputFile file(path);
  io::write_checkpoint(file, io::fingerprint(stored_problem(), true), point);
  file.commit();
}

void expect_stored(const std::string& path) {
  const Point point = io::parse_checkpoint(io::load(path), io::fingerprint(stored_problem(), true));
  EXPECT_EQ(point.dual, stored_point().dual);
  EXPECT_EQ(point.factor, stored_point().factor);
  EXPECT_EQ(point.stepsize, 4);
  ASSERT_EQ(point.cuts.size(), 1);
  EXPECT_EQ(point.cuts[0].sense, Sense::at_least);
  EXPECT_EQ(point.cuts[0].rhs, -1);
  EXPECT_EQ(to_dense(point.cuts[0].matrix, 2), (Matrix{{0, 0.5}, {0.5, 0}}));
}

TEST(Checkpoint, AFileOfVersion1OpensWhole) { expect_stored(source_file("tests/data/checkpoint-v1")); }

TEST(Checkpoint, EveryCutAndEveryChangedByteIsNoticed) {
  const std::string good = contents_of(source_file("tests/data/checkpoint-v1"));
  const std::uint64_t fingerprint = io::fingerprint(stored_problem(), true);
  for (std::size_t k = 0; k < good.size(); ++k) {
    std::string changed = good;
    changed[k] ^= 0x10;
    EXPECT_THROW(io::parse_checkpoint({"f", changed}, fingerprint), FileError) << k;
    EXPECT_THAT(
        [&] {
          io::parse_checkpoint({"f", good.substr(0, k)}, fingerprint);
        },
        ThrowsMessage<FileError>(HasSubstr("cut short")));
  }
  EXPECT_THAT(
      [&] {
        io::parse_checkpoint({"f", good}, fingerprint + 1);
      },
      ThrowsMessage<FileError>(HasSubstr("another problem")));
}

TEST(CheckpointDeathTest, AKillInMidWriteLeavesTheLastGoodOne) {
  const Scratch scratch;
  save(scratch.path("run"), stored_point());
  const auto die_writing = [&] {
    io::OutputFile file(scratch.path("run"));
    file.write(std::string(200000, 'x'));
    std::raise(SIGKILL);
  };
  EXPECT_EXIT(die_writing(), testing::KilledBySignal(SIGKILL), "");
  expect_stored(scratch.path("run"));
}

TEST(Checkpoint, AFullDeviceIsNamedAsTheCause) {
  EXPECT_THAT([] { save("/dev/full", stored_point()); },
              ThrowsMessage<FileError>(HasSubstr("/dev/full: cannot write it: No space left")));
}

}  // namespace
}  // namespace specbundle::test
