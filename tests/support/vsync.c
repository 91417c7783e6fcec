/* Preloaded, this gives Xvfb a vertical sync. The file that VSYNC_FILE names holds its rate in Hz,
   or 0 for none, and may change at any time. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void (*swap)(void *, unsigned long);

static double rate_hz(void) {
    double hz = 0;
    FILE *file = fopen(getenv("VSYNC_FILE"), "r");
    if (file && fscanf(file, "%lf", &hz) != 1) hz = 0;
    if (file) fclose(file);
    return hz;
}

static void swap_and_wait(void *display, unsigned long drawable) {
    swap(display, drawable);
    double hz = rate_hz();
    if (hz <= 0) return;
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    long long period_ns = 1e9 / hz, now_ns = time.tv_sec * 1000000000LL + time.tv_nsec;
    long long due_ns = (now_ns / period_ns + 1) * period_ns;
    time.tv_sec = due_ns / 1000000000, time.tv_nsec = due_ns % 1000000000;
    while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &time, NULL)) continue;
}

/* pyglet looks the function up in libGL itself, so only the look-up can be overridden. */
void *dlsym(void *library, const char *name) {
    static void *(*look_up)(void *, const char *);
    if (!look_up) look_up = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.34");
    void *found = look_up(library, name);
    if (!found || strcmp(name, "glXSwapBuffers")) return found;
    swap = found;
    return swap_and_wait;
}
