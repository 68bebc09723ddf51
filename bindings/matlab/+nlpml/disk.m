function shape = disk(centre, radius)
%DISK The shape within a RADIUS of a CENTRE in the plane. It is NLPML.BALL under its name in 2D.
%   See also NLPML.SETUP.
shape = nlpml.ball(centre, radius);
end
