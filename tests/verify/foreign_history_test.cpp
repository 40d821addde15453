#include "verify/tables/foreign_history.hpp"

#include <fmt/core.h>

#include <cmath>
#include <random>

#include "common/constants.hpp"
#include "common/text.hpp"
#include "tests/common/test_support.hpp"
#include "tests/verify/read_anything.hpp"
#include "tests/verify/sample_histories.hpp"
#include "verify/tables/table.hpp"

namespace infall::verify {
namespace {

using namespace test;
using constants::solar_mass;
using constants::year;
using testing::ElementsAre;

class ForeignFiles : public testing::Test {
 protected:
  ForeignHistory read(const std::string& text, const GivenUnits& units = {}) const {
    return read_foreign_history({folder.write("a.dat", text)}, units);
  }
  std::string refusal(const std::string& text, const GivenUnits& units = {}) const {
    SCOPED_TRACE(text.substr(0, 200));
    return message_of<InputError>([&] { read(text, units); });
  }
  static std::string notes(const ForeignHistory& history) {
    std::string all;
    for (const Note& note : history.notes) all.append(note.name).append(" ").append(note.text);
    return all;
  }
  /// What all the samples hold.
  static void expect_sample(const ForeignHistory& history, double time_unit, double mass_unit) {
    ASSERT_EQ(history.tracks.size(), 2U);
    const bool heavy_first = history.tracks[0].mass[0] > history.tracks[1].mass[0];
    const SinkTrack &heavy = history.tracks[!heavy_first], &light = history.tracks[heavy_first];
    ASSERT_EQ(heavy.time.size(), 3U);
    ASSERT_EQ(light.time, heavy.time);
    for (int row = 0; row < 3; ++row) {
      EXPECT_DOUBLE_EQ(heavy.time[row], (row + 1) * time_unit);
      EXPECT_DOUBLE_EQ(heavy.mass[row], 10 * (row + 1) * mass_unit);
      EXPECT_DOUBLE_EQ(light.mass[row], (row + 5) * mass_unit);
    }
  }
  ScratchFolder folder;
};

TEST_F(ForeignFiles, FlashLosesTheRowsThatARestartRepeats) {
  const ForeignHistory history = read(flash_sample);
  EXPECT_EQ(history.format, "FLASH");
  expect_sample(history, 1, 1);
  EXPECT_EQ(history.tracks[0].position[0], (Vec3{1, -2, 3}));
  EXPECT_EQ(history.tracks[0].velocity[0], (Vec3{4, 5, 6e-123}));
  expect_mentions(notes(history), {"replaced", "a.dat, line 7"});
}

TEST_F(ForeignFiles, EcsvHasItsUnitsAboveTheHeader) {
  const std::string rows = "id time \"sink mass\"\n1 1 10\n2 1 5\n1 2 20\n2 2 6\n1 3 30\n2 3 7\n";
  const std::string start = "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: id, datatype: int64}\n";
  const std::string end = "# meta: !!omap\n# - {name: time, unit: s}\n# schema: astropy-2.0\n";
  for (const char* columns :
       {"# - {name: time, unit: 1e+03 yr}\n# - {name: sink mass, unit: solMass}\n",
        "# - {name: time, description: 'it''s, unit: s', meta: {a: 1, unit: s},\n#     unit: kyr}\n"
        "# - name: 'sink mass'\n#   meta:\n#     unit: g\n#   unit: solMass\n"}) {
    expect_sample(read(std::string(start).append(columns).append(end).append(rows)), 1e3 * year,
                  solar_mass);
  }
  expect_mentions(refusal(start + "# - {name: time, unit: fortnight}\n" + rows), {"fortnight"});
  expect_mentions(refusal(start + "# - {name: t_yr, unit: kyr}\nid t_yr m\n1 1 1\n"),
                  {"t_yr", "kyr"});
  expect_mentions(notes(read("# Times are in years\n" + rows)), {"line 1", "--time-unit"});
}

TEST_F(ForeignFiles, LabelsOfOtherCodesAndOfPapers) {
  const std::string rows = "\n1,7,2,3,4,5,6,7,8\n2,7,2,3,4,5,6,7,8\n";
  for (const char* header :
       {"time,pid,mass,x1,x2,x3,v1,v2,v3",
        "time,particle_index,particle_mass,particle_position_x,particle_position_y,particle_"
        "position_z,"
        "particle_velocity_x,particle_velocity_y,particle_velocity_z",
        "t,\"('io', 'particle_index')\",\"('io', 'particle_mass') [g]\",xp,yp,zp,vpx,vpy,vpz",
        R"($t$ / s,ID,$M_{\rm sink}$ [g],$x$,$y$,$z$,$v_x$ (cm\,s$^{-1}$),$v_y$,$v_{z}$)"}) {
    const SinkTrack track = read(header + rows).tracks.at(0);
    EXPECT_EQ(std::tuple(track.id, track.mass[0], track.position[0], track.velocity[0]),
              std::tuple(7, 2, Vec3{3, 4, 5}, Vec3{6, 7, 8}))
        << header;
  }
  EXPECT_FALSE(read("t,m,x1,y1,x2,y2\n1,2,3,4,5,6\n").has_positions);
  EXPECT_EQ(read("t [yr],m,T [K]\n1,2,3\n").tracks.at(0).time[0], year);
  expect_mentions(refusal("t_yr,mass_Msun,T\n1,2,3\n"), {"\"t_yr\" and \"T\""});
}

TEST_F(ForeignFiles, EqualSinksWithoutIdsAreNotTakenForRestarts) {
  std::string in_turns, first, second, one_sink;
  for (int t = 0; t < 6; ++t) {
    const auto row = [&](int time, int x) { return fmt::format("{},1,{},{}\n", time, x, t); };
    in_turns += row(t, 9) + row(t, -9);
    first += row(t, 9);
    second += row(t, -9);
    one_sink += row(t, 2 * t) + row(t, 2 * t + 1);  // its times have lost their decimals
  }
  const std::string header = "time,mass,x,y\n";
  expect_mentions(refusal(header + in_turns), {"line 3", "column id"});
  expect_mentions(refusal(header + first + second), {"line 8", "column id"});
  EXPECT_EQ(read(header + first + first).tracks.at(0).time.size(), 6U);
  EXPECT_EQ(read(header + one_sink).tracks.at(0).time.size(), 6U);
}

TEST_F(ForeignFiles, RamsesWithoutHeadersOrInGroupsOrAsOneFolder) {
  for (const int time : {0, 1, 2, 3}) {
    const std::string output =
        fmt::format("output_0000{}/{}", time, time == 2 ? "group_00001/" : "");
    std::filesystem::create_directories(folder / output);
    folder.write(fmt::format("{}info_0000{}.txt", output, time), ramses_info(time));
    const std::string sinks = time == 0 ? "" : ramses_sinks(time);
    folder.write(fmt::format("{}sink_0000{}.csv", output, time),
                 time == 3 ? sinks.substr(sinks.find("   1,  ")) : sinks);
  }
  const ForeignHistory history = read_foreign_history({folder.path()}, {});
  expect_sample(history, 1, 1.5e13);
  EXPECT_EQ(history.tracks[0].position[2], history.tracks[0].position[0]);
  EXPECT_EQ(history.tracks[0].velocity[2], history.tracks[0].velocity[0]);
}

TEST_F(ForeignFiles, LargeNumbersAreWrittenWithAnExponent) {
  expect_mentions(to_csv(read("time,mass,x,y\n1,1,3.6271494771030131e19,0\n")), {"e+19"});
}

TEST_F(ForeignFiles, FlashMayBeKilledAtAnyByte) {
  const std::string last = flash_row(7, "2.5E+00", "2.5E+01");
  const std::string before = flash_header + flash_row(7, "1.0E+00", "1.0E+01");
  const std::string restart = flash_header + flash_row(7, "2.0E+00", "2.0E+01");
  for (std::size_t kept = 0; kept <= last.size(); ++kept) {
    const std::string killed = before + last.substr(0, kept);
    SCOPED_TRACE(killed);
    EXPECT_THAT(read(killed).tracks.at(0).mass,
                testing::AnyOf(ElementsAre(10), ElementsAre(10, 25)));
    EXPECT_THAT(read(killed + restart).tracks.at(0).mass, ElementsAre(10, 20));
  }
}

TEST_F(ForeignFiles, ASinkThatFormsAgainUnderANewTagCountsOnce) {
  const ForeignHistory history =
      read(flash_header + flash_row(1, "1.0", "1.0") + flash_row(1, "2.0", "2.0") + flash_header +
           flash_row(9, "1.1", "1.1") + flash_row(9, "3.0", "3.0"));
  ASSERT_EQ(history.tracks.size(), 1U);
  EXPECT_THAT(history.tracks[0].time, ElementsAre(1.1, 3));
}

TEST_F(ForeignFiles, ColumnsAreFoundByLabelAfterEachHeader) {
  const ForeignHistory history = read(
      "[00]part_tag [01]time [02]mass [03]mgas\n5 1 10 77\n"
      "[00]part_tag [01]mgas [02]ptime [03]mass [04]time\n5 77 88 20 2\n");
  EXPECT_THAT(history.tracks.at(0).time, ElementsAre(1, 2));
  EXPECT_THAT(history.tracks.at(0).mass, ElementsAre(10, 20));
  EXPECT_FALSE(history.has_positions);
}

TEST_F(ForeignFiles, PhantomTakesItsUnitOfTimeFromG) {
  const double time = std::sqrt(1e39 / (constants::G * 2e33));
  const ForeignHistory history = read(phantom_sample, {.length = 1e13, .mass = 2e33});
  EXPECT_EQ(history.format, "Phantom");
  expect_sample(history, time, 2e33);
  EXPECT_DOUBLE_EQ(history.tracks[0].position[0].y, 2e13);
  EXPECT_DOUBLE_EQ(history.tracks[0].velocity[0].z, 6e13 / time);
  EXPECT_NEAR(read(phantom_sample, {.length = 1e13, .time = time}).tracks[0].mass[0], 2e34, 1e21);
  expect_mentions(refusal(phantom_sample), {"Phantom", "--length-unit", "--mass-unit"});
  expect_mentions(refusal(phantom_sample, {1e13, 2e33, 1}), {"--time-unit", "G = 1"});
}

TEST_F(ForeignFiles, PhantomHasAFileForEachSinkAndRestart) {
  const auto file = [&](const std::string& name, const std::string& rows) {
    return folder.write(name, std::string("# [01 time] [02 mass]\n").append(rows));
  };
  const GivenUnits units{.mass = 1, .time = 1};
  const ForeignHistory history = read_foreign_history(
      {file("bSink0001N02.ev", "2 20\n3 30\n3 30\n"), file("bSink0002N01.ev", "1 5\n2 6\n3 7\n"),
       file("bSink0001N01.ev", "1 10\n2 99\n2.5 99\n")},
      units);
  expect_sample(history, 1, 1);
}

TEST_F(ForeignFiles, RamsesTakesTimeAndUnitsFromItsInfoFiles) {
  std::vector<std::filesystem::path> outputs;
  for (const int time : {3, 1, 2}) {
    const std::string number = std::string("0000").append(std::to_string(time));
    outputs.push_back(folder / std::string("output_").append(number));
    std::filesystem::create_directory(outputs.back());
    folder.write(outputs.back() / std::string("sink_").append(number + ".csv"), ramses_sinks(time));
    folder.write(outputs.back() / std::string("info_").append(number + ".txt"), ramses_info(time));
  }
  outputs[0] /= "sink_00003.csv";
  std::filesystem::create_directory(outputs.emplace_back(folder / "output_00000"));
  folder.write("output_00000/info_00000.txt", ramses_info(0));
  const ForeignHistory history = read_foreign_history(outputs, {});
  EXPECT_EQ(history.format, "RAMSES");
  expect_mentions(notes(history), {"output_00000 has no sink file"});
  expect_sample(history, 1, 1.5e13);
  EXPECT_EQ(history.tracks[0].position[0], (Vec3{100, 0, 50}));
  EXPECT_EQ(history.tracks[0].velocity[0], (Vec3{400, 500, 600}));
  EXPECT_DOUBLE_EQ(history.gravitational_constant.value_or(0), 1 / 1.5e7);

  const auto message = [&] {
    return message_of<InputError>([&] { read_foreign_history(outputs, {}); });
  };
  folder.write("output_00002/info_00002.txt", replace_all(ramses_info(2), "0.100E+03", "***"));
  expect_mentions(message(), {"info_00002.txt, line 6", "unit_l"});
  std::filesystem::rename(outputs[2] / "info_00002.txt", outputs[2] / "info_00001.txt");
  expect_mentions(message(), {"info_00002.txt"});
}

TEST_F(ForeignFiles, TablesStateTheirUnitsOrAreGivenThem) {
  expect_sample(read(spreadsheet_sample), year, solar_mass);
  const std::string rows = "1 1 10\n1 2 20\n1 3 30\n2 1 5\n2 2 6\n2 3 7\n";
  for (const std::string header :
       {"id time_yr mass/Msun\n", "# id t (yr) M_sink [solar masses]\n",
        "id time mass\n- yr Msun\n", "id time mass\n# - [yr] [M_sun]\n"}) {
    SCOPED_TRACE(header);
    expect_sample(read(header + rows), year, solar_mass);
  }
  expect_sample(read(std::string("id time mass\n").append(rows), {.mass = 3, .time = 2}), 2, 3);
  expect_sample(read(std::string("id t[tff] m[code]\n").append(rows), {.mass = 3, .time = 2}), 2,
                3);
  expect_mentions(notes(read(spreadsheet_sample, {.time = 2})), {"--time-unit is not used"});
  expect_mentions(refusal("t[tff] m\n1 2\n"), {"line 1", "tff", "--time-unit"});
  EXPECT_EQ(read("t,m,x [km],y,vx [km/s],vy\n1,1,2,3,4,5\n").tracks[0].velocity[0],
            (Vec3{4e5, 5e5, 0}));
}

TEST_F(ForeignFiles, EveryWayOfSavingGivesTheSameNumbers) {
  const std::string clean = "time,mass\n0.5,1500\n2,2.5e-100\n";
  std::string little = "\xFF\xFE", big = "\xFE\xFF";
  for (const char c : clean) {
    little.append({c, '\0'});
    big.append({'\0', c});
  }
  for (const std::string& text : std::initializer_list<std::string>{
           clean, little, big, std::string("\xEF\xBB\xBF").append(clean),
           replace_all(clean, "\n", "\r\n"), replace_all(clean, "\n", "\r"),
           replace_all(clean, ",", "\t"), replace_all(clean, ",", ";"),
           replace_all(clean, ",", "   "), replace_all(clean, "\n", ",,\n,,\n\n"),
           clean.substr(0, clean.size() - 1), "TIME;Mass\n0,5;1500\n2;2,5e-100\n",
           "\"time\",\"mass\"\n\"0,5\",\"1500\"\n\"2\",\"2,5e-100\"\n",
           "sep=;\nSink mass, by time\n\nmass;time\n1500;0.5\n2.5e-100;2\n",
           "# time and mass of run 2\n# time mass\n5.0D-01 1.5d3\n# restart\n+2. 0.25-099\n",
           "time,mass\n0.5,1500\n9,9\n2,2.5e\u2212100\n",
           ",time,mass\n0,0.5,1500\n1,2,2.5e-100\n"}) {
    SCOPED_TRACE(text);
    const ForeignHistory history = read(text);
    ASSERT_EQ(history.tracks.size(), 1U);
    EXPECT_THAT(history.tracks[0].time, ElementsAre(0.5, 2));
    EXPECT_THAT(history.tracks[0].mass, ElementsAre(1500, 2.5e-100));
  }
}

TEST_F(ForeignFiles, WhatCouldBeMisreadIsRefusedByLine) {
  expect_mentions(refusal("time,mass\n0,5,1,5\n1,0,2,0\n"), {"a.dat, line 2", "decimal commas"});
  expect_mentions(refusal("time;mass\n1;1,500\n2;2,500\n"), {"line 2", "thousands"});
  expect_mentions(refusal("time;mass\n1;1.500\n2;2.500\n"), {"line 2", "thousands"});
  expect_mentions(refusal("time\tmass\n0.5\t900\n1.5\t1,200\n"), {"line 3", "thousands"});
  expect_mentions(refusal("time,mass\n1,2\n#N/A,3\n4,5\n"), {"line 3", "#N/A"});
  expect_mentions(refusal("time mass\n1 2\n2 *******\n3 4\n"), {"line 3", "column mass"});
  expect_mentions(refusal("time mass x\n1 2 3\n2 3\n3 4 5\n"), {"line 3", "2 values"});
  expect_mentions(refusal("time,mass\n3,3\n2,2\n1,1\n"), {"line 4", "sort"});
  expect_mentions(refusal("time,mass\n1,1\n1,5\n"), {"line 3", "column id"});
  expect_mentions(refusal("time,mass,Mass\n1,1,2\n"), {"line 1", "two columns"});
  expect_mentions(refusal("t[s] m\n1 1\nt[yr] m\n2 2\n"), {"line 3", "other columns or units"});
  expect_mentions(refusal("id,time,mass\n1.5,1,1\n"), {"line 2", "whole number"});
  expect_mentions(refusal("t,m,note\n1,1,\"a\nb\"\n2,2,\n"), {"line 3", "line break"});
  expect_mentions(refusal("1 2\n3 4\n"), {"line 1", "time and mass"});
  expect_mentions(refusal(std::string("time,mass\n1,2\n\0\0\0", 17)), {"line 3", "zero bytes"});
  expect_mentions(refusal(""), {"empty"});
  expect_mentions(message_of<InputError>([&] {
                    read_foreign_history(
                        {folder.write("b", flash_sample), folder.write("c", spreadsheet_sample)},
                        {});
                  }),
                  {"differ in format"});
}

TEST_F(ForeignFiles, HalfANumberAtTheEndIsLeftOutAndReported) {
  const std::string whole = "time,mass\n1,1.25e+33\n2,2.50e+33";
  EXPECT_THAT(read(whole).tracks[0].mass, ElementsAre(1.25e33, 2.5e33));
  for (std::size_t lost = 1; lost < 10; ++lost) {
    const ForeignHistory history = read(whole.substr(0, whole.size() - lost));
    EXPECT_THAT(history.tracks[0].mass, ElementsAre(1.25e33));
    expect_mentions(notes(history), {"line 3", "left out"});
  }
}

TEST_F(ForeignFiles, ImpossibleValuesSpoilTheHistory) {
  for (const std::string row :
       {"2,nan,0,0", "NaN,2,0,0", "inf,2,0,0", "2,2,Infinity,0", "2,-2,0,0"}) {
    const std::string text = std::string("t,m,x,y\n1,1,0,0\n").append(row) + "\n3,3,0,0\n";
    expect_mentions(read(text).fault, {"line 3"});
  }
}

TEST_F(ForeignFiles, SizesBeyondTheLimitsAreRefused) {
  const auto sparse = folder.write("huge.csv", "time,mass\n");
  std::filesystem::resize_file(sparse, max_table_bytes + 1);
  expect_mentions(message_of<InputError>([&] { read_foreign_history({sparse}, {}); }), {"limit"});
  expect_mentions(refusal(std::string(max_table_lines + 1, '\n')), {"20 million"});
  expect_mentions(refusal(std::string("time,mass\n1,2\n").append(mebibyte, '1')),
                  {"line 3", "limit"});
}

/// A few bytes changed, inserted, repeated or lost, with pieces that the readers treat specially.
std::string mutated(std::string text, std::mt19937& random) {
  const std::vector<std::string> pieces{"\n", ",",    ";",    "\t",   " ",    "\"",   "#",    "[",
                                        "]",  "-",    ".",    "D",    "nan",  "inf",  "e308", "=",
                                        "\r", "\xFF", "[01 ", "time", "mass", "[yr]", "0",    "9"};
  for (auto changes = 1 + random() % 4; changes > 0 && !text.empty(); --changes) {
    const std::size_t at = random() % text.size(), length = random() % (random() % 2 ? 4 : 200);
    const std::size_t kind = random() % 8;
    if (kind == 0) text.resize(at);
    if (kind == 1) text[at] = static_cast<char>(random());
    if (kind == 2 || kind == 3) text.insert(random() % text.size(), text.substr(at, length));
    if (kind == 4) text.erase(at, length);
    if (kind > 4) text.replace(at, length % 3, pieces[random() % pieces.size()]);
  }
  return text;
}

TEST_F(ForeignFiles, MutatedFilesAreReadSoundlyOrRefused) {
  std::mt19937 random(2010);
  const std::string toml =
      "[problem]\nradius = \"39 AU\"\noffset = [1e15, 0, \"2 pc\"]\nseed = 7\n";
  const std::string gas =
      "time [yr],x [AU],y,z,mass,rho,vx,vy,vz,h\n1,-2.5,0,1,3e30,1e-18,1e4,0,-2,1e15\n"
      "1,2.5,0,1,3e30,2e-18,0,5e3,2,1e15\n2.5,0.5,1,1,1e30,4e-18,1,2,3,5e14\n";
  int accepted = 0, tried = 0;
  for (const std::string& sample : {flash_sample, phantom_sample, spreadsheet_sample,
                                    ramses_sinks(1), ramses_info(1), toml, gas}) {
    for (int i = 0; i < 500; ++i, ++tried) {
      const std::string text = mutated(sample, random);
      ASSERT_NO_THROW(accepted += read_anything(text, folder.path())) << text;
    }
  }
  // Otherwise the mutations would try only one side of the readers.
  EXPECT_GT(accepted, tried / 10);
  EXPECT_LT(accepted, tried * 9 / 10);
}

}  // namespace
}  // namespace infall::verify
