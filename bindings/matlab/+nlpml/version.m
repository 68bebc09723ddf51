function text = version()
%VERSION The library's version, as 'major.minor.patch'.
[~, text] = nlpml.internal.gateway('version');
end
