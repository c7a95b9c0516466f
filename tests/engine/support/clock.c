/* Preloaded into a real server, makes its wall clock show the Unix time in
 * milliseconds that the file named by CLOCK_FILE holds. */
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <time.h>

static int64_t now_ms(void) {
    static const volatile int64_t *shown;
    if (!shown) shown = mmap(NULL, sizeof *shown, PROT_READ, MAP_SHARED, open(getenv("CLOCK_FILE"), O_RDONLY), 0);
    return *shown;
}

int gettimeofday(struct timeval *restrict out, void *restrict zone) {
    (void)zone;
    int64_t ms = now_ms();
    out->tv_sec = ms / 1000;
    out->tv_usec = ms % 1000 * 1000;
    return 0;
}

time_t time(time_t *out) {
    time_t seconds = now_ms() / 1000;
    if (out) *out = seconds;
    return seconds;
}
