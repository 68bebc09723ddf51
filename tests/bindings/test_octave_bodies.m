% The MATLAB class finds the field of bodies.c. It runs in a folder that has bodies.txt.
warning('off', 'nlpml:doubt');
expected = load('bodies.txt');
image = nlpml.image([1.1 1.4; 1.2 1.5; 1.3 1.6], [-0.6 0.5; -0.5 0.23]);
problem = nlpml.setup('extent', [-2 2; -1 1], 'h', 0.25, 'k', 3, 'kernel', nlpml.kernel('constant', 0.23), 'medium', image, ...
                      'fixed', nlpml.box([0 0], [0.5 0.5]));
dense = problem.add_material(struct('medium', 2 + 0.1i));
stiff = problem.add_material(struct('stiffness', @(x, y) 1.5 + 0.2 * x - 0.1 * y));
problem.add_shape(nlpml.disk([-0.2 0.7], 0.33), dense);
problem.add_shape(nlpml.polygon([-0.3 0.1; 0.7 0.2; 0.1 0.62]), stiff);
problem.set_fixed([]);
problem.add_source(@(x, y) x);
problem.clear_sources();
problem.add_source('gaussian', [0.3 -0.7 0.15], 1 - 2i);
problem.add_source(@(x, y) exp(-30 * ((x - 0.1).^2 + y.^2)));
problem.set_extent([-1 1.25; -0.8 0.8], 0.1);
problem.set_sides(2, 'periodic');

u = problem.solve(problem.source());
stiffness = problem.property('stiffness');
shares = problem.coverage(dense) + problem.volumes();
[~, ~] = problem.gradient(u, u);
by_media = problem.material_gradient('medium', [dense stiff]);
by_stiffnesses = problem.material_gradient('stiffness', [dense stiff]);
figures = [real(u(:)), imag(u(:)), real(stiffness(:)), shares(:)
           real(by_media(1)), imag(by_media(1)), by_stiffnesses(2), problem.first_node(1)];
assert(figures, expected, 1e-11);

% A tetrahedron as faces and vertices, as a reader of STL files gives it, and as loose triangles.
vertices = [0 0 0; 0.9 0 0; 0 0.7 0; 0.1 0.2 0.6];
faces = [1 2 3; 1 2 4; 1 3 4; 2 3 4];
loose = [vertices(faces(:, 1), :) vertices(faces(:, 2), :) vertices(faces(:, 3), :)];
solids = {nlpml.mesh(faces, vertices), 0.063; nlpml.mesh(struct('ConnectivityList', faces, 'Points', vertices)), 0.063
          nlpml.mesh(loose), 0.063; nlpml.cylinder([0.2 0.3 0.1], [0.5 0.3 0.5], 0.15), pi * 0.15^2 * 0.5};
for solid = solids.'
    block = nlpml.setup('extent', [0 1; 0 0.8; 0 0.7], 'h', 0.1, 'materials', {solid{1}, struct('medium', 2)});
    excess = block.property('medium') - 1;
    assert(sum(excess(:)) / 1000, solid{2}, -1e-4);
end
fail('block.add_shape(nlpml.mesh([faces(1:3, :); 1 2 3], vertices), block.add_material())', 'hole');
fail('nlpml.mesh(faces - 1, vertices)', 'indices from 1');
disp('all passed');
