// The C++ header finds the figures of grids.c.
#include <fstream>
#include <iostream>
#include <nlpml.hpp>

int main() {
    nlpml::Problem problem(2);
    problem.set_extent({-0.6, 0.0}, {1.0, 0.7});
    problem.set_sides(0, nlpml::Side::Continued);
    problem.set_sides(1, nlpml::Side::Free);
    problem.set_kernel(nlpml::KernelKind::Local, {});
    problem.set_wavenumber(2.0);
    const int32_t air = problem.add_material();
    problem.set_material(air, "stiffness", 0.0);
    problem.add_shape(nlpml::ShapeKind::Ball, {0.1, 0.7, 0.3}, air);
    problem.add_source(nlpml::SourceKind::Gaussian, {-0.3, 0.2, 0.1}, {1.0});

    problem.set_option("accuracy", 5e-3);
    const nlpml::Field u = problem.solve_mode(0, nlpml::End::Lower, 0);
    const nlpml::Layout grid = problem.grid();
    const double h = problem.info("spacing");
    nlpml::Reals figures{problem.info("reflectance"), problem.grids()[0], u[0].real()}, signal;

    const nlpml::Reals point{0.9, 0.2};
    for (int i = 0; i < 30; i++) signal.push_back(std::exp(-std::pow(0.2 * i - 3, 2)));
    figures.push_back(problem.sweep({}, point, {1.5, 2.5}, 1e-3)[1].real());
    figures.push_back(problem.pulse({}, signal, 0.2, point)[25]);
    const nlpml::Motion motion = problem.pulse_snapshots({}, signal, 0.2, point, {3.0, 5.0});
    if (motion.snapshots.size() != 2 * static_cast<size_t>(problem.info("nodes"))) return 1;
    if (!(std::abs(motion.traces[25] / figures.back() - 1) < 0.01)) return 2;

    problem.set_option("accuracy", 1e-6);
    problem.set_option("max_unknowns", 3000);
    try {
        problem.solve_mode(0, nlpml::End::Lower, 0);
        return 3;
    } catch (const nlpml::Error &error) {
        if (error.status != nlpml::Status::Inaccurate) throw;
        figures.push_back(error.best.at(0).real());
    }
    problem.use_grid(grid, h);
    figures.push_back(problem.interpolate(u, point)[0].real());
    std::ifstream reference("grids.txt");
    for (const double figure : figures) {
        double expected;
        if (!(reference >> expected && std::abs(figure - expected) < 1e-9)) std::cerr << figure << " differs\n";
    }
}
