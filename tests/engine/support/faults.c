/* Preloaded into a real server, makes a call fail or hang for as long as the
 * folder named by FAULTS_DIR holds a file with the fault's name. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <linux/capability.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static int is_staged(const char *fault) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", getenv("FAULTS_DIR"), fault);
    return access(path, F_OK) == 0;
}

static int fail(int error) {
    errno = error;
    return -1;
}

/* Where the tests run as root, the server gives up root's powers, so that a directory's mode binds it. */
__attribute__((constructor)) static void give_up_capabilities(void) {
    struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3, 0};
    struct __user_cap_data_struct none[2] = {{0}};
    syscall(SYS_capset, &header, none);
}

static pid_t server_pid;

__attribute__((constructor)) static void note_server_pid(void) { server_pid = getpid(); }

static int sync_with(long call, int fd) {
    if (is_staged("FsyncFails")) return fail(EIO);
    int is_main_thread = syscall(SYS_gettid) == server_pid;
    while (!is_main_thread && is_staged("BackgroundFsyncHangs")) usleep(1000);
    return syscall(call, fd);
}

int fsync(int fd) { return sync_with(SYS_fsync, fd); }

int fdatasync(int fd) { return sync_with(SYS_fdatasync, fd); }

static int is_aof(int fd) {
    char link[64], name[PATH_MAX] = "";
    snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
    if (readlink(link, name, sizeof name - 1) < 0) return 0;
    return strstr(name, "/appendonly.aof") && !strstr(name, "manifest");
}

ssize_t write(int fd, const void *bytes, size_t count) {
    if (is_staged("AofWriteFails") && is_aof(fd)) return fail(ENOSPC);
    return syscall(SYS_write, fd, bytes, count);
}

pid_t fork(void) {
    if (is_staged("StrictOvercommit")) return fail(ENOMEM);
    pid_t (*real_fork)(void) = dlsym(RTLD_NEXT, "fork");
    return real_fork();
}

static FILE *open_with(const char *function, const char *path, const char *mode) {
    static char strict[] = "2\n";
    int asks_for_policy = strcmp(path, "/proc/sys/vm/overcommit_memory") == 0;
    if (asks_for_policy && is_staged("StrictOvercommit")) return fmemopen(strict, strlen(strict), mode);
    FILE *(*real_open)(const char *, const char *) = dlsym(RTLD_NEXT, function);
    return real_open(path, mode);
}

FILE *fopen(const char *path, const char *mode) { return open_with("fopen", path, mode); }

FILE *fopen64(const char *path, const char *mode) { return open_with("fopen64", path, mode); }
