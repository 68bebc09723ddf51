/* What Linux tells about this process. */
#ifndef PROCESS_H
#define PROCESS_H

#include "expect.h"

#ifdef __linux__
#include <time.h>

static inline long status_figure(const char *key) {
    FILE *file = fopen("/proc/self/status", "r");
    char line[256];
    long value = -1;
    while (file && fgets(line, sizeof line, file)) {
        if (strncmp(line, key, strlen(key)) == 0) value = atol(line + strlen(key));
    }
    EXPECT(file && fclose(file) == 0 && value >= 0);
    return value;
}

/* The kernel still lists a thread for a moment after it has been joined. */
static inline int threads_return_to(long count) {
    enum { MOST_PAUSES = 10000, PAUSE_NANOSECONDS = 1000000 };
    for (int pauses = 0; pauses < MOST_PAUSES && status_figure("Threads:") != count; pauses++)
        nanosleep(&(struct timespec){.tv_nsec = PAUSE_NANOSECONDS}, NULL);
    return status_figure("Threads:") == count;
}
#endif

#endif
