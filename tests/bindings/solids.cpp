// The C++ header finds the figures of solids.c.
#include <fstream>
#include <iostream>
#include <iterator>
#include <nlpml.hpp>

int main() {
    nlpml::Problem problem(2);
    problem.set_grid({0.3, -1.0}, {21, 16}, 0.1);
    problem.set_kernel(NLPML_KERNEL_CONSTANT, {0.15});
    problem.set_wavenumber(4.0);
    problem.set_elastic(2.0, 1.3);
    problem.set_option("accuracy", INFINITY);
    problem.set_cracks({1.02, -0.33, 1.56, -0.14});

    const nlpml::Complex root = problem.branch_roots(NLPML_BRANCH_S).first.at(0);
    const nlpml::Field forced = problem.solve(problem.point_force({0.8, 0.1}, {0.5, -1.0}));
    const nlpml::Field values = problem.interpolate(forced, {0.5, 0.0, 1.9, -0.6});
    const nlpml::Field incident = problem.branch_wave(NLPML_BRANCH_S, {0.6, 0.8}, {1.0, 0.0});
    nlpml::Field u = problem.solve_scattered(incident);
    for (size_t i = 0; i < u.size(); i++) u[i] += incident[i];
    const size_t probe = 4 + 2 * 21;
    const double figures[] = {root.real(),
                              problem.branch_symbol(NLPML_BRANCH_S, {root}).second.at(0).real(),
                              values.at(1).real(),
                              values.at(2).imag(),
                              problem.branch_far_field(NLPML_BRANCH_P, u, {1.0, 2.0}).at(1).real(),
                              problem.cross_sections(NLPML_BRANCH_S, u).at(NLPML_BRANCH_S),
                              problem.dilatation(u).at(probe).real(),
                              problem.rotation(u).at(probe).imag()};
    std::ifstream reference("solids.txt");
    for (const double figure : figures) {
        double expected;
        if (!(reference >> expected && std::abs(figure - expected) < 1e-9)) std::cerr << figure << " differs\n";
    }

    problem.write_vti_fields("solids_cpp.vti", {{"dilatation", problem.dilatation(u)}, {"u", u}});
    std::ifstream file("solids_cpp.vti", std::ios::binary);
    const std::string text(std::istreambuf_iterator<char>(file), {});
    if (text.find("Vectors=\"u_re\"") == std::string::npos) return 1;
    try {
        problem.solve(nlpml::Field(21 * 16));
    } catch (const nlpml::Error &error) {
        return error.status == NLPML_ERROR_ARGUMENT ? 0 : 2;
    }
    return 3;
}
