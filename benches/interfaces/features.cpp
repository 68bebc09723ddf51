// Times one feature on a grid with so many rows, as features.c does.
#include <chrono>
#include <cstdio>
#include <nlpml.hpp>

namespace {

using Clock = std::chrono::steady_clock;
std::string feature;

bool is(const std::string &names) { return names.find(feature) != std::string::npos; }

nlpml::Problem create(int rows) {
    const double h = 4.0 / rows;
    const bool chooses = is("refinement"), is_void = is("shapes refinement pulses");
    nlpml::Problem problem(2);
    problem.set_extent({0, 0}, {6, 4}, chooses ? 0 : h);
    problem.set_kernel(chooses ? NLPML_KERNEL_LOCAL : NLPML_KERNEL_CONSTANT, nlpml::Reals(!chooses, 3.01 * h));
    problem.set_option("accuracy", chooses ? 200.0 / (rows * rows) : INFINITY);
    problem.set_wavenumber(3);
    if (!is("solves receivers modes files")) {
        const int32_t material = problem.add_material();
        problem.set_material(material, is_void ? "stiffness" : "medium", is_void ? 0 : 4);
        problem.add_shape(NLPML_SHAPE_BALL, {4.2, 2.1, 0.8}, material);
    }
    if (is("modes pulses bands")) {
        problem.set_sides(0, is("bands") ? NLPML_SIDE_PERIODIC : NLPML_SIDE_CONTINUED);
        problem.set_sides(1, is("bands") ? NLPML_SIDE_PERIODIC : NLPML_SIDE_FREE);
    }
    problem.add_source(NLPML_SOURCE_GAUSSIAN, {1.4, 1.8, 0.25});
    return problem;
}

std::pair<double, double> run(int rows) {
    nlpml::Reals points, k, signal;
    for (int i = 0; i < (is("far_fields") ? 360 : rows * rows / 10); i++)
        points.insert(points.end(), {2 + std::cos(i), 2 + std::sin(i)});
    for (int i = 0; i < 100; i++) k.push_back(1 + 0.02 * i);
    for (int i = 0; i < 300; i++) signal.push_back(std::exp(-std::pow(0.05 * i - 4, 2)) * std::sin(0.15 * i));
    const nlpml::Reals point{points[0], points[1]};
    auto start = Clock::now();
    nlpml::Problem problem = create(rows);
    nlpml::Field f, u;
    if (is("solves shapes far_fields receivers gradients files")) u = problem.solve(f = problem.source());
    if (is("far_fields receivers gradients files")) start = Clock::now();
    if (is("refinement")) u = problem.find_field(NLPML_EXCITATION_SOURCES);
    if (is("far_fields")) u = problem.far_field(u, points, f);
    if (is("receivers")) u = problem.interpolate(u, points);
    if (is("modes")) u = {problem.guide_modes(0, NLPML_END_LOWER).at(0).wavenumber};
    if (is("bands")) u = problem.bands({0.1, 0, 0.5, 0}, 1, 3, 4);
    if (is("sweeps")) u = problem.sweep({}, point, k, 1e-3);
    if (is("resonances")) u = problem.resonances(1, 3, 2);
    if (is("pulses")) u = {problem.pulse({}, signal, 0.05, point).back()};
    if (is("gradients")) u = problem.gradient(u, u).by_medium;
    if (is("files")) problem.write_vti("features.vti", "u", u);
    return {std::chrono::duration<double>(Clock::now() - start).count(), std::abs(u.at(0))};
}

}  // namespace

int main(int argc, char **argv) {
    if (argc != 3) return 2;
    feature = argv[1];
    std::pair<double, double> best{INFINITY, 0};
    for (int repeat = 0; repeat < 5; repeat++) best = std::min(best, run(std::stoi(argv[2])));
    std::printf("%g %.12g\n", best.first, best.second);
}
