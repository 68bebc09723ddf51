// The C++ header finds the figures of structures.c.
#include <fstream>
#include <iostream>
#include <iterator>
#include <nlpml.hpp>

nlpml::Problem grating() {
    nlpml::Reals stiffness;
    for (int j = 0; j < 16; j++) {
        for (int i = 0; i < 21; i++) stiffness.push_back(i >= 13 ? 1.5 : !(i >= 6 && i <= 8 && j >= 2 && j <= 5));
    }
    std::vector<bool> fixed(stiffness.size());
    fixed[10 + 9 * 21] = true;
    nlpml::Problem problem(2);
    problem.set_grid({0.3, -1.0}, {21, 16}, 0.1);
    problem.set_wavenumber(5.0);
    problem.set_kernel_springs({1, 0, 0, 1, 2, -1}, {100, 80, 5});
    problem.set_side(0, nlpml::End::Upper, nlpml::Side::Continued);
    problem.set_sides(1, nlpml::Side::Periodic);
    problem.set_bloch({0, 0.7});
    problem.set_stiffness(stiffness);
    problem.set_fixed(fixed);
    return problem;
}

int main() {
    nlpml::Problem problem = grating();
    const nlpml::Field u = problem.solve_incoming(NLPML_END_LOWER);
    const auto modes = problem.guide_modes(0, NLPML_END_UPPER);
    const nlpml::Field guided = problem.solve_mode(0, NLPML_END_UPPER, 1);
    const nlpml::OutgoingWave wave = problem.outgoing_waves(0, NLPML_END_LOWER).at(2);
    const double figures[3][4] = {
        {problem.damage()[5 + 3 * 21], u[4 + 2 * 21].real(), u[4 + 2 * 21].imag(), problem.power_through(u, 0, 1.25)},
        {double(modes.size()), modes[1].wavenumber.real(), double(modes[1].order[1]), modes[1].group_velocity},
        {wave.wavenumber.real(), double(wave.order[1]), wave.amplitude.imag(), wave.power}};
    std::ifstream reference("structures.txt");
    for (const auto &row : figures) {
        for (const double figure : row) {
            double expected;
            if (!(reference >> expected && std::abs(figure - expected) < 1e-9)) std::cerr << figure << " differs\n";
        }
    }

    problem.write_vti_fields("structures_cpp.vti", {{"plane", u}, {"guided", guided}});
    std::ifstream file("structures_cpp.vti", std::ios::binary);
    const std::string text(std::istreambuf_iterator<char>(file), {});
    if (text.find("\"guided_im\"") == std::string::npos) return 1;

    problem.set_stiffness({});
    problem.set_fixed({});
    problem.solve_incoming(NLPML_END_LOWER);
    return problem.info("reflectance") < 1e-12 ? 0 : 2;
}
