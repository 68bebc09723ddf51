% Ctrl-C stops a call that would take a minute, and the problem is usable afterwards.
problem = nlpml.Problem(2);
problem.set_grid([0 0], [110 90], 0.1);
problem.set_wavenumber(2);
problem.set_kernel('fractional', 0.5);
problem.set_stretching('cartesian', 0.8, 9 + 9i, 1);
problem.set_option('solver', nlpml.Constants.SOLVER_DIRECT);
system(sprintf('sleep 1; kill -INT %d', getpid()), false, 'async');
unwind_protect
    problem.assemble();
unwind_protect_cleanup
    if problem.info('factor_seconds') == 0 && ~isempty(strfind(problem.message(), 'cancelled'))
        disp('interrupted and usable');
    end
end_unwind_protect
