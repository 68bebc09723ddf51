function settings = settings(pairs)
%SETTINGS The names and values of NLPML.SETUP as a struct, where [] is a setting that was not given.
names = {'h', 'accuracy', 'extent', 'shape', 'lower', 'k', 'kernel', 'medium', 'stiffness', 'fixed', 'materials', 'cracks', ...
         'sides', 'bloch', 'elastic', 'method', 'threads', 'options', 'progress'};
settings = cell2struct(cell(size(names)), names, 2);
nlpml.internal.require(mod(numel(pairs), 2) == 0, 'the settings must come in pairs of a name and a value');
for pair = reshape(pairs, 2, [])
    name = lower(nlpml.internal.text(pair{1}));
    nlpml.internal.require(isfield(settings, name), 'there is no setting %s: use one of %s', name, strjoin(names, ', '));
    settings.(name) = pair{2};
end
end
