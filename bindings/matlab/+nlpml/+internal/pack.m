function values = pack(z)
%PACK A complex array as interleaved doubles.
z = reshape(nlpml.internal.numbers(z), 1, []);
values = [real(z); imag(z)];
end
