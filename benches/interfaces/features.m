function features(feature, rows)
    %FEATURES times one feature on a grid with so many rows, as features.c does.
    warning('off', 'nlpml:doubt');
    [seconds, figures] = arrayfun(@(~) timed(feature, rows), 1:5);
    fprintf('%g %.12g\n', min(seconds), figures(1));
end

function problem = create(is, rows)
    problem = nlpml.Problem(2);
    if is('refinement')
        problem.set_extent([0 6; 0 4]);
        problem.set_kernel('local', []);
        problem.set_option('accuracy', 200 / rows^2);
    else
        problem.set_extent([0 6; 0 4], 4 / rows);
        problem.set_kernel('constant', 3.01 * (4 / rows));
        problem.set_option('accuracy', Inf);
    end
    problem.set_wavenumber(3);
    disk = nlpml.disk([4.2 2.1], 0.8);
    if is('shapes refinement pulses'), problem.set_shapes('stiffness', {disk, 0}); end
    if is('far_fields bands sweeps resonances gradients'), problem.set_shapes('medium', {disk, 4}); end
    if is('modes pulses')
        problem.set_sides(1, 'continued');
        problem.set_sides(2, 'free');
    elseif is('bands')
        problem.set_sides(1, 'periodic');
        problem.set_sides(2, 'periodic');
    end
    problem.add_source('gaussian', [1.4 1.8 0.25], 1);
end

function [seconds, modulus] = timed(feature, rows)
    is = @(names) any(strfind(names, feature));
    angles = (0:floor(rows^2 / 10) - 1).';
    if is('far_fields'), angles = (0:359).'; end
    points = 2 + [cos(angles) sin(angles)];
    t = 0.05 * (0:299);
    start = tic();
    problem = create(is, rows);
    if is('solves shapes far_fields receivers gradients files')
        f = problem.source();
        u = problem.solve(f);
    end
    if is('far_fields receivers gradients files'), start = tic(); end
    switch feature
        case 'refinement'
            u = problem.radiate();
        case 'far_fields'
            u = problem.far_field(u, points, f);
        case 'receivers'
            u = problem.interpolate(u, points);
        case 'modes'
            modes = problem.guide_modes(1, 'lower');
            u = modes.wavenumbers;
        case 'bands'
            u = problem.bands([0.1 0; 0.5 0], 1, 3, 4);
        case 'sweeps'
            u = problem.sweep([], points(1, :), 1 + 0.02 * (0:99), 1e-3);
        case 'resonances'
            u = problem.resonances(1, 3, 2);
        case 'pulses'
            u = flipud(problem.pulse([], exp(-(t - 4).^2) .* sin(3 * t), 0.05, points(1, :)));
        case 'gradients'
            u = problem.gradient(u, u);
        case 'files'
            problem.write_vti('features.vti', 'u', u);
    end
    seconds = toc(start);
    modulus = abs(u(1));
end
