function check(failure)
%CHECK Raises what the gateway returned as a failure, if anything.
if isempty(failure)
    return
end
if isfield(failure, 'status')
    names = {'argument', 'incomplete', 'refused', 'memory', 'callback', 'notConverged', 'cancelled', 'busy', 'io', 'internal', ...
             'inaccurate'};
    error(['nlpml:' names{failure.status}], '%s', failure.message);
end
if isstruct(failure) && ~isempty(failure.identifier)
    error(failure.identifier, '%s', failure.message);
end
error('nlpml:callback', '%s', failure.message);
end
