/* Numeric and pointer workloads: `kernels matmul N`, `kernels stencil N`, `kernels chase N`.
 * Each sets up in under two million references, and then runs for more than forty million. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    STEPS = 24000000
};

static uint32_t next_random(uint64_t *state)
{
    *state ^= *state << 13;
    *state ^= *state >> 7;
    *state ^= *state << 17;
    return (uint32_t)(*state >> 32);
}

static void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory) {
        perror("kernels");
        exit(EXIT_FAILURE);
    }
    return memory;
}

static double *random_matrix(size_t n, uint64_t seed)
{
    double *matrix = allocate(n * n, sizeof *matrix);
    for (size_t i = 0; i < n * n; i++)
        matrix[i] = next_random(&seed) / (double)UINT32_MAX;
    return matrix;
}

/* The textbook loop order, which walks down the columns of b with a stride of n doubles. */
static double matmul(size_t n)
{
    double *a = random_matrix(n, 1), *b = random_matrix(n, 2), *c = random_matrix(n, 3);
    for (size_t row = 0; row <= STEPS / (n * n); row++) {
        size_t i = row % n;
        for (size_t j = 0; j < n; j++) {
            double sum = 0;
            for (size_t k = 0; k < n; k++)
                sum += a[i * n + k] * b[k * n + j];
            c[i * n + j] += sum;
        }
    }
    double result = c[0];
    free(a);
    free(b);
    free(c);
    return result;
}

/* Jacobi sweeps of a seven-point stencil on a cube, so that planes are reused as well as rows. */
static double stencil(size_t n)
{
    size_t plane = n * n, cells = plane * n;
    double *from = allocate(cells, sizeof *from), *to = allocate(cells, sizeof *to);
    from[cells / 2] = 1;
    for (size_t done = 0; done < STEPS / 3; done += cells) {
        for (size_t i = plane; i < cells - plane; i++)
            to[i] = (from[i] + from[i - 1] + from[i + 1] + from[i - n] + from[i + n] +
                     from[i - plane] + from[i + plane]) /
                    7;
        double *swap = from;
        from = to;
        to = swap;
    }
    double result = from[cells / 2];
    free(from);
    free(to);
    return result;
}

typedef struct node {
    struct node *next;
    uint64_t weight;
    char payload[48];
} node;

/* Walks one random cycle through n nodes of a cache line each. */
static double chase(size_t n)
{
    node *nodes = allocate(n, sizeof *nodes);
    uint64_t seed = 4, total = 0;
    nodes[0].next = nodes;
    for (size_t i = 1; i < n; i++) {
        node *before = &nodes[next_random(&seed) % i];
        nodes[i] = (node){.next = before->next, .weight = i};
        before->next = &nodes[i];
    }
    const node *at = nodes;
    for (size_t step = 0; step < STEPS; step++, at = at->next)
        total += at->weight;
    free(nodes);
    return (double)total;
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        double (*run)(size_t);
    } kernels[] = {{"matmul", matmul}, {"stencil", stencil}, {"chase", chase}};

    size_t n = argc == 3 ? strtoul(argv[2], NULL, 10) : 0;
    for (size_t i = 0; n >= 3 && n <= 1000000 && i < sizeof kernels / sizeof *kernels; i++) {
        if (strcmp(argv[1], kernels[i].name) == 0) {
            printf("%g\n", kernels[i].run(n));
            return EXIT_SUCCESS;
        }
    }
    fputs("usage: kernels matmul|stencil|chase N, with N from 3 to 1000000\n", stderr);
    return 2;
}
