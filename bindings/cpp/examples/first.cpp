#include <cstdio>
#include <nlpml.hpp>

int main() {
    nlpml::Problem problem(2);
    problem.set_grid({-1.0, -0.75}, {129, 97}, 1.0 / 64);
    problem.set_kernel(nlpml::KernelKind::Constant, {0.1});
    problem.set_wavenumber(10.0);
    const auto x = problem.nodes();
    nlpml::Field f(x.size() / 2);
    for (size_t i = 0; i < f.size(); i++)
        f[i] = std::exp(-100 * std::norm(nlpml::Complex(x[2 * i] - 0.3, x[2 * i + 1])));
    const auto u = problem.solve(f);
    for (const auto &warning : problem.warnings()) std::puts(warning.message.c_str());
    std::printf("|u| at the source: %.5f\n", std::abs(u[83 + 129 * 48]));
}
