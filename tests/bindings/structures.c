/* Makes every call for structures on a lopsided grating. The other languages must find the figures of structures.txt.
 */
#include "expect.h"

enum { PROBE = 4 + 2 * SMALL_X, BESIDE_THE_HOLE = 5 + 3 * SMALL_X, ROOM = 8 };

static nlpml_problem *create_grating(void) {
    double stiffness[SMALL_Y][SMALL_X];
    int32_t fixed[SMALL_Y][SMALL_X] = {[9][10] = 1};
    for (int j = 0; j < SMALL_Y; j++) {
        for (int i = 0; i < SMALL_X; i++) stiffness[j][i] = i >= 13 ? 1.5 : !(i >= 6 && i <= 8 && j >= 2 && j <= 5);
    }
    nlpml_problem *p;
    OK(NULL, nlpml_create(2, &p));
    OK(p, nlpml_set_grid(p, SMALL_LOWER, SMALL_SHAPE, SMALL_H));
    OK(p, nlpml_set_wavenumber(p, 5.0, 0.0));
    OK(p, nlpml_set_kernel_springs(p, (int64_t[]){1, 0, 0, 1, 2, -1}, (double[]){100.0, 80.0, 5.0}, 3));
    OK(p, nlpml_set_side(p, 0, NLPML_END_UPPER, NLPML_SIDE_CONTINUED));
    OK(p, nlpml_set_side(p, 1, NLPML_END_LOWER, NLPML_SIDE_PERIODIC));
    OK(p, nlpml_set_side(p, 1, NLPML_END_UPPER, NLPML_SIDE_PERIODIC));
    OK(p, nlpml_set_bloch(p, (double[]){0.0, 0.7}));
    OK(p, nlpml_set_stiffness(p, stiffness[0], SMALL_NODES));
    OK(p, nlpml_set_fixed(p, fixed[0], SMALL_NODES));
    return p;
}

int main(void) {
    nlpml_problem *p = create_grating();
    FILE *file = fopen("structures.txt", "w");
    EXPECT(file != NULL);
    double complex u[SMALL_NODES], wavenumbers[ROOM], amplitudes[ROOM];
    double damage[SMALL_NODES], speeds[ROOM], powers[ROOM], power;
    int32_t orders[ROOM][2];
    int64_t count;

    OK(p, nlpml_get_damage(p, damage, SMALL_NODES));
    OK(p, nlpml_solve_incoming(p, NLPML_END_LOWER, 0, (double *)u, SMALL_NODES));
    OK(p, nlpml_power_through(p, (double *)u, SMALL_NODES, 0, 1.25, &power));
    EXPECT(fabs(read_info(p, "reflectance") + read_info(p, "transmittance") - 1) < 1e-6);
    fprintf(file, "%.17g %.17g %.17g %.17g\n", damage[BESIDE_THE_HOLE], creal(u[PROBE]), cimag(u[PROBE]), power);

    OK(p, nlpml_get_guide_modes(p, 0, NLPML_END_UPPER, (double *)wavenumbers, orders[0], speeds, ROOM, &count));
    EXPECT(count == 2);
    fprintf(file, "%d %.17g %d %.17g\n", (int)count, creal(wavenumbers[1]), orders[1][1], speeds[1]);

    OK(p, nlpml_solve_mode(p, 0, NLPML_END_UPPER, 1, (double *)u, SMALL_NODES));
    OK(p, nlpml_get_outgoing_waves(p, 0, NLPML_END_LOWER, (double *)wavenumbers, orders[0], (double *)amplitudes,
                                   powers, ROOM, &count));
    EXPECT(count == 3 && fabs(powers[0] + powers[1] + powers[2] - read_info(p, "transmittance")) < 1e-6);
    fprintf(file, "%.17g %d %.17g %.17g\n", creal(wavenumbers[2]), orders[2][1], cimag(amplitudes[2]), powers[2]);
    nlpml_destroy(&p);
    return fclose(file);
}
