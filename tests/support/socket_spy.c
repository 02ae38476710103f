/* Preloaded into every process: logs each address that is listened on, contacted or looked up.
   Whatever is not on loopback is refused, so a failing test sends nothing out either. */
#define _GNU_SOURCE
#include <arpa/inet.h>
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static void record(const char *call, const char *where) {
    int log = open(LOG, O_WRONLY | O_APPEND | O_CREAT, 0600);
    dprintf(log, "%s %s\n", call, where);
    close(log);
}

static int is_allowed(const char *call, const struct sockaddr *address) {
    char text[INET6_ADDRSTRLEN];
    if (address && address->sa_family == AF_INET)
        inet_ntop(AF_INET, &((struct sockaddr_in *)address)->sin_addr, text, sizeof text);
    else if (address && address->sa_family == AF_INET6)
        inet_ntop(AF_INET6, &((struct sockaddr_in6 *)address)->sin6_addr, text, sizeof text);
    else
        return 1;
    record(call, text);
    if (!strncmp(text, "127.", 4) || !strcmp(text, "::1") || !strncmp(text, "::ffff:127.", 11))
        return 1;
    errno = ENETUNREACH;
    return 0;
}

int connect(int fd, const struct sockaddr *address, socklen_t size) {
    return is_allowed("connect", address) ? REAL(connect)(fd, address, size) : -1;
}

ssize_t sendto(int fd, const void *data, size_t n, int flags, const struct sockaddr *to, socklen_t size) {
    return is_allowed("send", to) ? REAL(sendto)(fd, data, n, flags, to, size) : -1;
}

ssize_t sendmsg(int fd, const struct msghdr *message, int flags) {
    return is_allowed("send", message->msg_name) ? REAL(sendmsg)(fd, message, flags) : -1;
}

int listen(int fd, int backlog) {
    struct sockaddr_storage address;
    socklen_t size = sizeof address;
    getsockname(fd, (struct sockaddr *)&address, &size);
    return is_allowed("listen", (struct sockaddr *)&address) ? REAL(listen)(fd, backlog) : -1;
}

int getaddrinfo(const char *name, const char *port, const struct addrinfo *hints, struct addrinfo **found) {
    struct in6_addr number;
    if (name && strcmp(name, "localhost") && !inet_pton(AF_INET, name, &number) && !inet_pton(AF_INET6, name, &number)) {
        record("look-up", name);
        return EAI_NONAME;
    }
    return REAL(getaddrinfo)(name, port, hints, found);
}
