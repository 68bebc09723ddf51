function z = unpack(values, shape)
%UNPACK Interleaved doubles as a complex array: a column, unless a shape is given.
z = complex(values(1:2:end), values(2:2:end));
if nargin > 1
    z = reshape(z, [shape 1]);
end
end
