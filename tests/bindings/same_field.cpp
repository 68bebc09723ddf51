// The C++ header gives the reference fields, and turns failures into exceptions.
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <nlpml.hpp>

using nlpml::Complex;
using nlpml::Field;

#define EXPECT(...) ((__VA_ARGS__) ? void() : (std::cerr << "line " << __LINE__ << '\n', std::exit(1)))

template <class Exception, class Body>
bool throws(Body body) {
    try {
        body();
    } catch (const Exception &) {
        return true;
    }
    return false;
}

template <class Body>
bool refuses(Body body) {
    try {
        body();
    } catch (const nlpml::Error &error) {
        return error.status == NLPML_ERROR_ARGUMENT;
    }
    return false;
}

int main() {
    nlpml::Problem moved(2);
    moved.set_grid({0.3, -1.0}, {21, 16}, 0.1);
    moved.set_wavenumber(3.0);
    moved.set_stretching(NLPML_STRETCHING_CARTESIAN, 0.8, {25, 15}, 2);
    moved.set_kernel_callback(
        [](const Complex *x, const Complex *y, Complex) {
            const Complex dx = x[0] - y[0], dy = x[1] - y[1];
            return 8e5 * std::exp(-625.0 * (dx * dx + 0.4 * dx * dy + 1.7 * dy * dy));
        },
        0.19, 0, 0, NLPML_FLAG_THREAD_SAFE);
    nlpml::Problem problem = std::move(moved);
    Field f;
    for (int j = 0; j < 16; j++)
        for (int i = 0; i < 21; i++)
            f.push_back(Complex(1, 0.5) * std::exp(-(std::pow(i - 12, 2) + std::pow(j - 7, 2)) / 5));
    const Field v = problem.solve(f);

    problem.set_kernel_callback(
        [](const Complex *, const Complex *, Complex) -> Complex { throw std::domain_error("mine"); }, 0.2);
    EXPECT(throws<std::domain_error>([&] { problem.solve(f); }));
    problem.set_kernel(NLPML_KERNEL_GAUSSIAN, {0.04});
    problem.set_bond_factor([](const double *, const double *) -> double { throw 7; }, NLPML_FLAG_THREAD_SAFE);
    EXPECT(throws<int>([&] { problem.assemble(); }));
    problem.set_bond_factor(nullptr);
    problem.set_progress([](int32_t, double) { return false; });
    EXPECT(throws<nlpml::Error>([&] { problem.assemble(); }));
    problem.set_progress(nullptr);
    EXPECT(throws<nlpml::Error>([&] { problem.solve(Field(5)); }) &&
           throws<nlpml::Error>([&] { problem.plane_wave({1.0}); }));
    EXPECT(throws<nlpml::Error>([&] { moved.assemble(); }) && throws<nlpml::Error>([] { nlpml::Problem bad(7); }));
    const Field u = problem.solve(f);

    using namespace std::string_literals;
    EXPECT(problem.info("nodes\0\0"s) == 21 * 16 && refuses([&] { problem.info("nodes\0 more"s); }));
    EXPECT(refuses([&] { problem.set_option("tolerance\0 more"s, 0.1); }));
    EXPECT(refuses([&] { problem.write_npy("cut\0.npy"s, u); }));
    EXPECT(refuses([&] { problem.write_vti("cut.vti", "u\0v"s, u); }));
    const size_t negative = static_cast<size_t>(-2);
    EXPECT(refuses([&] { problem.matrix(0, negative); }) && refuses([&] { problem.unknown_nodes(0, negative); }) &&
           refuses([&] { problem.local_diagonal(0, negative); }));

    std::ifstream reference("reference.txt");
    size_t i, j, compared = 0;
    for (double a, b, c, d; reference >> i >> j >> a >> b >> c >> d; compared++) {
        EXPECT(std::abs(u[i - 1 + 21 * (j - 1)] - Complex(a, b)) + std::abs(v[i - 1 + 21 * (j - 1)] - Complex(c, d)) <
               1e-9);
    }
    EXPECT(compared == u.size() && problem.restrict(problem.solve_extended(problem.extend(f))) == u);
    EXPECT(std::abs(problem.interpolate(u, {0.5, -0.9})[0] - u[2 + 21]) < 1e-12);
    Field unit(static_cast<size_t>(problem.info("unknowns")));
    unit[0] = 1;
    EXPECT(std::abs(problem.apply(unit)[0] / problem.matrix(0, 1).values[0] - 1.0) < 1e-12);
    EXPECT(std::abs(problem.apply_transpose(unit)[1] / problem.matrix(0, 1).values[1] - 1.0) < 1e-12);
    EXPECT(std::abs(problem.symbol({problem.roots().first[0]}).first[0] - 9.0) < 1e-9);

    Field parts(2 * u.size(), 1.0);
    nlpml::Reals shares(parts.size(), 1.0);
    parts[150] = 4, shares[150] = 0;
    problem.set_medium_mixture(parts, 2, shares);
    EXPECT(problem.solve(f) == u);
    problem.set_medium_mixture(parts, 2);
    EXPECT(problem.solve(f) != u && refuses([&] { problem.set_medium_mixture(parts, 0); }));

    problem.set_method(NLPML_METHOD_AUTO);
    const Field w = problem.solve(f);
    EXPECT(problem.info("method") == NLPML_METHOD_LATTICE);
    EXPECT(std::abs(problem.radiated_field(w, {0.5, -0.9}, f)[0] / w[2 + 21] - 1.0) < 0.01);
}
