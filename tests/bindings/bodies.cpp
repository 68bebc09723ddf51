// The C++ header finds the field of bodies.c.
#include <fstream>
#include <iostream>
#include <nlpml.hpp>

int main() {
    nlpml::Problem problem(2);
    const int32_t dense = problem.add_material(), stiff = problem.add_material(), gone = problem.add_material();
    problem.set_material(dense, "medium", {2.0, 0.1});
    problem.set_material_function(stiff, "stiffness", [](const double *x) { return 1.5 + 0.2 * x[0] - 0.1 * x[1]; });
    problem.set_material_function(gone, "fixed", [](const double *) { return 1.0; });
    problem.set_material_image(nlpml::MaterialNumber::Base, "medium", {-0.6, -0.5}, {0.5, 0.23}, {3, 2},
                               {1.1, 1.2, 1.3, 1.4, 1.5, 1.6});
    problem.add_shape(nlpml::ShapeKind::Ball, {-0.2, 0.7, 0.33}, dense);
    problem.add_shape(nlpml::ShapeKind::Polygon, {-0.3, 0.1, 0.7, 0.2, 0.1, 0.62}, stiff);
    problem.add_shape(nlpml::ShapeKind::Box, {0.0, 0.0, 0.5, 0.5}, gone);
    problem.remove_material(gone);
    problem.set_extent({-1.0, -0.8}, {1.25, 0.8}, 0.1);
    problem.set_sides(1, nlpml::Side::Periodic);
    problem.set_kernel(nlpml::KernelKind::Constant, {0.23});
    problem.set_wavenumber(3.0);

    problem.add_source_function([](const double *, int32_t) -> nlpml::Complex { throw std::domain_error("ours"); });
    try {
        problem.source();
        return 1;
    } catch (const std::domain_error &) {
        problem.clear_sources();
    }
    problem.add_source(nlpml::SourceKind::Gaussian, {0.3, -0.7, 0.15}, {{1.0, -2.0}});
    problem.add_source_function(
        [](const double *x, int32_t) { return std::exp(-30 * (std::pow(x[0] - 0.1, 2) + std::pow(x[1], 2))); });

    const nlpml::Field u = problem.solve(problem.source()), stiffness = problem.property("stiffness");
    const nlpml::Reals shares = problem.coverage(dense), volumes = problem.volumes();
    problem.gradient(u, u, true);
    const nlpml::Field by_media = problem.material_gradient("medium", {dense, stiff});
    const nlpml::Field by_stiffnesses = problem.material_gradient("stiffness", {dense, stiff});
    nlpml::Reals figures;
    for (size_t i = 0; i < u.size(); i++)
        figures.insert(figures.end(), {u[i].real(), u[i].imag(), stiffness[i].real(), shares[i] + volumes[i]});
    figures.insert(figures.end(),
                   {by_media[0].real(), by_media[0].imag(), by_stiffnesses[1].real(), problem.grid().lower[0]});
    std::ifstream reference("bodies.txt");
    for (const double figure : figures) {
        double expected;
        if (!(reference >> expected && std::abs(figure - expected) < 1e-11)) std::cerr << figure << " differs\n";
    }
}
