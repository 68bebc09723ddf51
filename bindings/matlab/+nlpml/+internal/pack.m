function values = pack(z)
%PACK A complex array as interleaved doubles.
z = double(full(z(:).'));
values = [real(z); imag(z)];
end
