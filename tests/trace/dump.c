/* Serves the Python tests. For each request "SKIP_BAD THREADS CAPACITY FORMAT PATH" it reads the
 * trace and replies with three lines (status and names, counters, message) and then the accesses as
 * stored in memory. The format "-" asks for detection; an empty request lists the formats. */
#include <l2rdh/trace.h>

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

struct result {
    l2rdh_access *accesses;
    size_t count;
    l2rdh_error error;
};

/* Each batch has an allocation of exactly its size, so that a sanitizer sees any overrun. */
static l2rdh_status read_all(l2rdh_trace *trace, size_t capacity, struct result *result)
{
    l2rdh_access *batch = malloc(capacity * sizeof *batch);
    char *bytes;
    size_t size, count;
    FILE *all = open_memstream(&bytes, &size);
    if (!batch || !all)
        abort();
    l2rdh_status status;
    while (!(status = l2rdh_trace_read(trace, batch, capacity, &count, &result->error)))
        result->count += fwrite(batch, sizeof *batch, count, all);
    fclose(all);
    free(batch);
    result->accesses = (l2rdh_access *)(void *)bytes;
    return status;
}

static void serve(char *request)
{
    char format[32], path[4096];
    bool skip_bad = strtoul(request, &request, 10);
    uint32_t threads = (uint32_t)strtoul(request, &request, 10);
    size_t capacity = strtoul(request, &request, 10);
    l2rdh_trace *trace;
    if (sscanf(request, "%31s %4095[^\n]", format, path) != 2 || l2rdh_trace_new(&trace) ||
        l2rdh_trace_set_format(trace, *format == '-' ? NULL : format, NULL) ||
        l2rdh_trace_set_skip_bad(trace, skip_bad) || l2rdh_trace_set_threads(trace, threads))
        abort();
    struct result result = {0};
    l2rdh_status status = l2rdh_trace_open(trace, path, &result.error);
    bool opened = !status;
    if (opened)
        status = read_all(trace, capacity, &result);

    printf("%d|%zu|%s|%s\n", status, result.count, opened ? l2rdh_trace_format(trace) : "",
           opened ? l2rdh_trace_compression(trace) : "");
    uint64_t value;
    for (l2rdh_trace_counter counter = 0; !l2rdh_trace_get(trace, counter, &value); counter++)
        printf("%" PRIu64 " ", value);
    printf("\n%s\n", result.error.message);
    if (result.count)
        fwrite(result.accesses, sizeof *result.accesses, result.count, stdout);
    free(result.accesses);
    l2rdh_trace_free(trace);
}

int main(void)
{
    char request[4200];
    while (fgets(request, sizeof request, stdin)) {
        if (*request == '\n') {
            for (size_t i = 0; l2rdh_trace_format_name(i); i++)
                printf("%s ", l2rdh_trace_format_name(i));
            putchar('\n');
        } else {
            serve(request);
        }
        fflush(stdout);
    }
    return EXIT_SUCCESS;
}
