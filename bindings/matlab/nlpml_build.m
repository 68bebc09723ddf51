function nlpml_build(prefix)
%NLPML_BUILD Compiles the MEX gateway against an installed nlpml.
%   NLPML_BUILD(PREFIX) links the static library under PREFIX, so the result needs no library path.
%   Without PREFIX, this file must be in the installed tree. Afterwards, add this folder to the path.
here = fileparts(mfilename('fullpath'));
if nargin < 1
    prefix = fullfile(here, '..', '..', '..');
end
archives = [dir(fullfile(prefix, 'lib*', 'libnlpml.a')); dir(fullfile(prefix, 'lib', '*', 'libnlpml.a'))];
if isempty(archives)
    error('nlpml:build', 'there is no libnlpml.a under %s: install the library first', prefix);
end
inputs = {['-I' fullfile(prefix, 'include')], fullfile(here, 'gateway.cpp'), fullfile(archives(1).folder, archives(1).name)};
output = fullfile(here, '+nlpml', '+internal', ['gateway.' mexext()]);
if exist('OCTAVE_VERSION', 'builtin')
    mex('-std=c++17', '-Wl,-z,nodelete', inputs{:}, '-o', output);
else
    mex('CXXFLAGS=$CXXFLAGS -std=c++17', 'LDFLAGS=$LDFLAGS -Wl,-z,nodelete', inputs{:}, '-lpthread', '-ldl', '-output', output);
end
end
