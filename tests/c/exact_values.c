/* The examples' own exact solver against tests/data/exact.csv. Usage: exact_values file.csv */
#include "exact.h"
#include "expect.h"

int main(int argc, char **argv) {
    FILE *file = argc > 1 ? fopen(argv[1], "r") : NULL;
    EXPECT(file != NULL);
    char line[256], name[32];
    int dim, compared = 0;
    double parameter, k, amplitude, b, r, re, im;
    while (fgets(line, sizeof line, file)) {
        const int read = sscanf(line, "%*[^,],%d,%31[^,],%lf,%lf,%lf,%lf,%lf,%lf,%lf", &dim, name, &parameter, &k,
                                &amplitude, &b, &r, &re, &im);
        if (read != 9 || dim > 2 || im == 0.0 || k > 7.0 || !strstr("exponential gaussian", name)) continue;
        const exact_field field =
            exact_prepare(dim, name[0] == 'e' ? exponential_symbol : gaussian_symbol, parameter, k, b);
        EXPECT(cabs(amplitude * exact_at(&field, r) - (re + I * im)) < 1e-7 * hypot(re, im));
        compared++;
    }
    EXPECT(compared == 24);
    return fclose(file);
}
