function nlpml_build(prefix)
%NLPML_BUILD Compiles the MEX gateway against an installed nlpml.
%   NLPML_BUILD(PREFIX) links the static library under PREFIX, so the result needs no library path.
%   Without PREFIX, this file must be in the installed tree. Afterwards, add this folder to the path.
here = fileparts(mfilename('fullpath'));
if nargin < 1
    prefix = fullfile(here, '..', '..', '..');
end
archive = static_library(prefix);
inputs = {['-I' fullfile(prefix, 'include')], fullfile(here, 'gateway.cpp')};
output = fullfile(here, '+nlpml', '+internal', ['gateway.' mexext()]);
[flags, libraries] = how_to_link();
if exist('OCTAVE_VERSION', 'builtin')
    mex('-std=c++17', flags{:}, inputs{:}, archive, libraries{:}, '-o', output);
elseif endsWith(archive, '.lib')
    mex('COMPFLAGS=$COMPFLAGS /std:c++17', inputs{:}, archive, libraries{:}, '-output', output);
else
    % These go straight to the linker, and before MATLAB's own, which end with the shared C++ library.
        % The archive is among them because, with MinGW, mex takes no .a file as an input.
        linking = strjoin([{['"' archive '"']} libraries flags {'$LINKLIBS'}]);
    mex('CXXFLAGS=$CXXFLAGS -std=c++17', ['LINKLIBS=' linking], inputs{:}, '-output', output);
end
end

function archive = static_library(prefix)
% The last is the name with Microsoft's compiler.
places = {{'lib*', 'libnlpml.a'}, {'lib', '*', 'libnlpml.a'}, {'lib*', 'nlpml_static.lib'}};
for place = places
    found = dir(fullfile(prefix, place{1}{:}));
    if ~isempty(found)
        archive = fullfile(found(1).folder, found(1).name);
        return
    end
end
error('nlpml:build', 'there is no libnlpml.a or nlpml_static.lib under %s: install the library first', prefix);
end

function [flags, libraries] = how_to_link()
flags = {};
libraries = {};
if ispc()
    libraries = {'-ladvapi32', '-ldbghelp', '-lntdll', '-luserenv', '-lws2_32'};
elseif ~ismac()
    % MATLAB brings a C++ library of its own, which is often older than the compiler's. So ours goes inside, unseen.
    flags = {'-static-libstdc++', '-Wl,--exclude-libs,ALL', '-Wl,-z,nodelete'};
    libraries = {'-l:libstdc++.a', '-lpthread', '-ldl'};
end
end
