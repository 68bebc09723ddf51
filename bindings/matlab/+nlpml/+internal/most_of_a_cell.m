function share = most_of_a_cell()
%MOST_OF_A_CELL A void or a fixed obstacle takes the cells of which it covers this much. Rounding must not decide a tie.
share = 0.5 - 1e-9;
end
