// The C++ header finds the figures of spectra.c.
#include <fstream>
#include <iostream>
#include <nlpml.hpp>

int main() {
    std::ifstream reference("spectra.txt");
    const auto expect = [&](double figure) {
        double expected;
        if (!(reference >> expected && std::abs(figure / expected - 1) < 1e-9)) std::cerr << figure << " differs\n";
    };
    const size_t nodes = 72, place = 31;
    const nlpml::Reals k{2.0, 1.5, 2.5}, points{0.25, 0.1, 0.6, 0.55}, times{1.0, 5.0};
    nlpml::Problem problem(2);
    nlpml::Field m(nodes, 1.0);
    m[place] = 9.0;
    problem.set_grid({0.0, 0.0}, {9, 8}, 0.1);
    problem.set_kernel(NLPML_KERNEL_CONSTANT, {0.15});
    problem.set_elastic(1.0, 1.0);
    problem.set_option("accuracy", INFINITY);
    problem.set_medium(m);
    const nlpml::Field f = problem.point_force({0.3, 0.4}, {0.5, -1.0});
    const nlpml::Incident wave{{0.25, 0.1}, NLPML_BRANCH_S};
    expect(problem.sweep(f, points, k, 1e-3).at(10).real());
    expect(problem.sweep_far_field(f, points, k, 1e-3).at(5).real());
    expect(problem.sweep_scattered(wave, points, k, 1e-3).at(10).real());
    expect(problem.sweep_cross_sections(wave, k, 1e-3).at(4));

    const nlpml::Incident waves{{1.0, 0.0, 0.25, 0.1}, NLPML_BRANCH_S};
    if (std::abs(problem.sweep_cross_sections(waves, k, 1e-3).at(10) /
                     problem.sweep_cross_sections(wave, k, 1e-3).at(4) -
                 1) > 1e-6 ||
        problem.sweep_scattered(waves, points, k, 1e-3).size() != 24)
        std::cerr << "a stack of waves differs\n";

    problem.set_wavenumber(3.0);
    nlpml::Field u = problem.solve(f);
    const nlpml::Field second = problem.solve(u);
    nlpml::Field sources = f;
    sources.insert(sources.end(), u.begin(), u.end());
    u.insert(u.end(), second.begin(), second.end());
    const nlpml::Field patterns = problem.far_field(u, points, sources);
    expect(patterns.at(5).real());
    expect(problem.far_field_gradient(u, points, patterns).by_medium.at(place).imag());
    problem.set_sides(1, NLPML_SIDE_PERIODIC);
    const nlpml::Gradient gradient = problem.gradient(u, u, true);
    expect(gradient.by_medium.at(place).real());
    expect(gradient.by_stiffness.at(place));
    nlpml::Field parts = m;
    parts.insert(parts.end(), m.begin(), m.end());
    problem.set_medium_mixture(parts, 2, {});
    if (problem.mixture_gradient(parts, 2, {}, gradient.by_medium).at(nodes + place) != 0.5 * gradient.by_medium[place])
        std::cerr << "two equal parts do not share the gradient\n";
    expect(problem.sweep_incoming(NLPML_END_UPPER, NLPML_BRANCH_S, k, 1e-3, {0.0, 0.2}).at(9));
    expect(problem.sweep_mode(0, NLPML_END_LOWER, 0, k, 1e-3).at(3));

    problem.set_sides(0, NLPML_SIDE_FIXED);
    expect(problem.resonances(1.0, 6.0, 1.0).at(1).real());
    expect(problem.resonance_field(1).at(place).real());
    expect(problem.bands({0.0, 0.0, 0.0, 2.0}, 2, 6.0, 4).at(8).real());
    nlpml::Reals force, signal;
    for (const nlpml::Complex value : f) force.push_back(value.real());
    for (int i = 0; i < 40; i++) signal.push_back(std::exp(-std::pow(0.2 * i - 4, 2)));
    expect(problem.pulse(force, signal, 0.2, points).at(90));
    const nlpml::Motion motion = problem.pulse_snapshots(force, signal, 0.2, {}, times);
    expect(motion.snapshots.at(2 * nodes + place));
    problem.write_series("spectra_cpp.pvd", "u", motion.snapshots, times);

    // The second source of a stack is the first one, but late.
    const auto expect_same = [](nlpml::Complex second, nlpml::Complex first) {
        if (!(std::abs(second / first - 1.0) < 1e-2)) std::cerr << second << " is not " << first << "\n";
    };
    const auto doubled = [](auto values) {
        const auto first = values;
        values.insert(values.end(), first.begin(), first.end());
        return values;
    };
    const nlpml::Field swept = problem.sweep(doubled(f), points, k, 1e-3, {0.0, 0.4});
    expect_same(swept.at(22), std::polar(1.0, 0.4 * k[2]) * swept.at(10));
    const nlpml::Field read = problem.interpolate(doubled(second), points);
    expect_same(read.at(6), read.at(2));
    const nlpml::Motion late = problem.pulse_snapshots(doubled(force), signal, 0.2, points, {4.6, 5.0}, {0.0, 0.4});
    expect_same(late.traces.at(160 + 98), late.traces.at(90));
    expect_same(late.snapshots.at(6 * nodes + place), late.snapshots.at(place));

    problem.set_option("max_solves", 2);
    try {
        problem.sweep(f, points, k, 1e-3);
    } catch (const nlpml::Error &error) {
        return error.status == NLPML_ERROR_NOT_CONVERGED && error.best.size() == 12 ? 0 : 2;
    }
    return 3;
}
